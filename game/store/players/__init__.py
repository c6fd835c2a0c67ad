"""These modules store players, with their settings, calibrations and models."""
