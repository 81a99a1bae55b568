"""Misbehaviour on demand, to rehearse a rollout against."""

from dataclasses import dataclass
from typing import Literal

from ..transport.netconf.framing import Element


@dataclass(frozen=True)
class Rpc:
    """A request that the server is about to perform."""

    name: str
    """Such as `edit-config`."""
    session: int
    request: Element

    @property
    def confirmed(self) -> bool:
        """Whether it is a commit with a confirm timer."""
        return self.name == "commit" and self.request.find("{*}confirmed") is not None


@dataclass(frozen=True)
class Fault:
    """What happens to one request. The fields combine."""

    refuse: str | None = None
    """Do not perform it, and answer with this error message."""
    tag: str = "operation-failed"
    warn: str | None = None
    """Put this warning first in the reply."""
    cut: Literal["before", "after"] | None = None
    """Drop the connection instead of replying, before or after performing it."""
    stall: float = 0
    """Perform it, and then hold the reply back for so many seconds, or until the client leaves."""
    garble: bytes | None = None
    """Perform it, and send this message in place of the reply."""
