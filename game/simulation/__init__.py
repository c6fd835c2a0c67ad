"""Controllers are compared here on simulated players. Simulation is not evidence about people."""
