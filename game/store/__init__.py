"""This package keeps players, sessions and studies on disk."""
