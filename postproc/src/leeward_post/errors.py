"""The errors that reach users."""


class BadInput(Exception):
    """A file or an option that cannot be used; the message names the cause and the remedy."""


class NoExactSolution(Exception):
    """The message says what in the case rules one out."""
