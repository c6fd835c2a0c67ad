"""These modules follow one player's progress, and write the report on it for their therapist."""
