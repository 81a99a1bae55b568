"""Why a request to the controller failed, and whether it may have taken effect."""

from ..model.errors import SrteError


class ControllerError(SrteError):
    """The request failed. Unless `maybe_applied` is set, it changed nothing."""

    def __init__(self, message: str, *, maybe_applied: bool = False) -> None:
        super().__init__(message)
        self.maybe_applied = maybe_applied


class ControllerBusy(ControllerError):
    """A pending transaction is in the way. It will be confirmed or revert by itself."""


class ControllerTooOld(ControllerError):
    """The running controller is of a release that does not know the request."""


class ControllerUnreachable(ControllerError):
    """No answer came. `maybe_applied` is set if a request that changes something may have got through."""
