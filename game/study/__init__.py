"""Protocols: reading and checking their files, ordering their blocks, and running them as sessions."""
