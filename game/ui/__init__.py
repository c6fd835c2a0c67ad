"""Widgets, theme, input and audio."""
