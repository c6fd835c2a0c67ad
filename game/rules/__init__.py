"""Game rules and bots, free of pygame."""
