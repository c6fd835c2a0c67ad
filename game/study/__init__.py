"""These modules read and check protocols, run their visits as sessions, and say which results count."""
