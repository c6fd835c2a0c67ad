"""This package runs the blocks of one session, with or without a window."""
