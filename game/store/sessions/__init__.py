"""These modules write and read the record of a session."""
