"""These modules connect a session to its clock, headset, camera and other recorders."""
