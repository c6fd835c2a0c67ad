"""These are the pages and pictures of the journey: its map, postcards and hangar."""
