"""This package holds the window, the widgets, the theme, input and audio."""
