"""This package runs blocks, calibrations and protocols, with or without a window."""
