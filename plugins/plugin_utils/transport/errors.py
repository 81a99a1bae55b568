"""What can go wrong with a router, told apart by what the caller may conclude from it."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..model.errors import SrteError


@dataclass(frozen=True)
class RpcError:
    """One <rpc-error> (RFC 6241, section 4.3)."""

    tag: str
    message: str = ""
    severity: str = "error"
    path: str = ""
    info: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        details = [self.tag, self.path and f"at {self.path}", *(f"{name} {value}" for name, value in self.info)]
        return f"{self.severity}: {self.message or 'no message'} ({', '.join(filter(None, details))})"


class TransportError(SrteError):
    """A session with a router failed. The message starts with the router's name and holds no secret."""


class Unreachable(TransportError):
    """We could not connect or log in, or the session had already ended. The request was not sent."""


class Refused(TransportError):
    """The router said no. `errors` holds all that it said, warnings included."""

    def __init__(self, summary: str, errors: Sequence[RpcError] = ()) -> None:
        super().__init__("\n  ".join([summary, *map(str, errors)]))
        self.errors = tuple(errors)


class Locked(Refused):
    """Somebody else is configuring the router. `holder` is their session ID, if the router names a NETCONF session."""

    def __init__(self, summary: str, errors: Sequence[RpcError] = (), holder: int | None = None) -> None:
        super().__init__(summary, errors)
        self.holder = holder


class NoReply(TransportError):
    """No usable reply came, so the request may have been applied. The session is closed."""
