"""What can go wrong with the guest."""


class GuestError(Exception):
    """The guest, or a command in it, failed."""


class GuestUnavailable(GuestError):
    """This machine lacks something that the guest needs."""
