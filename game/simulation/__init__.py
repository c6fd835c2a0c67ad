"""Simulated players, on whom controllers are compared. Simulation is not evidence about people."""
