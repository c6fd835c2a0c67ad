"""A plan is a script that yields a session's blocks: play, a calibration, a training or the demo."""
