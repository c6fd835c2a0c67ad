"""This package holds the player's own screens: home, the way into a flight, the logbook and comfort."""
