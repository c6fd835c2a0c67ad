"""Players and sessions on disk."""
