"""The report on one player, for their therapist."""
