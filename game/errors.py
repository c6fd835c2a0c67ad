"""The error that a user is meant to read."""


class GameError(ValueError):
    """This error is one that the user can mend. Its message names the cause and the remedy."""
