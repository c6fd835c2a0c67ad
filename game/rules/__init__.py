"""This package holds the games' rules and bots, and never imports pygame."""
