"""The errors and warnings in an <rpc-reply>, in RFC 6241's form and in Junos's own."""

import re

from ..errors import Locked, RpcError
from ..ssh.target import Target
from .bad_bytes import readable
from .framing import Element, local_name

_JUNOS_ERRORS = ("{http://xml.juniper.net/xnm/1.1/xnm}error", "{http://xml.juniper.net/xnm/1.1/xnm}warning")


def errors_in(target: Target, reply: Element) -> list[RpcError]:
    """Junos puts them inside its own result elements, so they are looked for everywhere but in the data itself."""
    found: list[Element] = []
    for part in reply:
        if local_name(part) == "data":
            found += part.iterchildren("{*}rpc-error", *_JUNOS_ERRORS)
        else:
            found += [part] if local_name(part) == "error" else part.iter("{*}rpc-error", *_JUNOS_ERRORS)
    return [_error(target, each) for each in found]


def _error(target: Target, error: Element) -> RpcError:
    def shown(text: str | None) -> str:
        return target.redact(readable(text or ""))

    if local_name(error) != "rpc-error":  # Junos's own form
        place = f"{child_text(error, 'edit-path')} {child_text(error, 'statement')}"
        message = shown(child_text(error, "message") or error.text)
        return RpcError("operation-failed", message, local_name(error), shown(place))
    return RpcError(
        tag=shown(child_text(error, "error-tag")),
        message=shown(child_text(error, "error-message")),
        severity="warning" if child_text(error, "error-severity") == "warning" else "error",
        path=shown(child_text(error, "error-path")),
        info=tuple((local_name(item), shown(item.text)) for item in error.iterfind("{*}error-info/*")),
    )


def locked(target: Target, what: str, errors: list[RpcError]) -> Locked:
    named = (value for error in errors for name, value in error.info if name == "session-id")
    # Session 0 is somebody who does not use NETCONF (RFC 6241, section 7.5).
    holder = next((int(value) for value in named if re.fullmatch(r"[1-9][0-9]{0,19}", value)), None)
    who = f"session {holder} holds the lock" if holder else "somebody else holds a lock or has uncommitted edits"
    return Locked(f"{target.name}: cannot {what}: {who}. Try again when they have finished.", errors, holder)


def child_text(parent: Element, name: str) -> str:
    return (parent.findtext(f"{{*}}{name}") or "").strip()
