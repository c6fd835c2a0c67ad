"""A block is one step of a session, such as a game, a rest or a question."""
