"""These modules keep a player's home and clinic in step through a folder that both computers can see.

docs/developer/link.md describes the protocol. `records` imports nothing heavy, so that the home screen can ask it.
"""
