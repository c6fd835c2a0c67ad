"""The error that a user is meant to read."""


class GameError(ValueError):
    """Input or a situation that the user can mend. The message names the cause and the remedy."""
