"""Simulated players and cohorts, for comparing controllers."""
