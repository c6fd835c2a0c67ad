"""This package holds the screen that runs a session, and a small screen for each kind of block."""
