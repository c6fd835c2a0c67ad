"""These screens make up the therapist's area."""
