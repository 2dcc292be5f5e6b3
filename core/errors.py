"""The errors that users are meant to read."""


class InputError(ValueError):
    """A file, setting or request that cannot be used.

    The message is plain text that gives the cause and the remedy. It may quote the user's data,
    so it is shown to the user and never logged.
    """
