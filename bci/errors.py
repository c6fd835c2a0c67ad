"""What bci raises and warns with."""


class BciError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


class BciWarning(UserWarning):
    """Input that was used, but is not all that it should be."""
