"""The one exception that reaches a user."""


class SrteError(Exception):
    """The input or the network is wrong. The message says where and what to do; it is shown without a traceback."""
