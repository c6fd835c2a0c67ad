"""These screens link a home and a clinic, and exchange in the background."""
