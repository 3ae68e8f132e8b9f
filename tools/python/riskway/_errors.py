class InputError(ValueError):
    """Something that was given cannot be used. The message is the one that the command line prints."""

    __module__ = "riskway"
