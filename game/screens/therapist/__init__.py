"""The therapist's area, and the files that pass between clinic and home."""
