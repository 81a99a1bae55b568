"""The control protocol: one line of JSON asks, and one line answers."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import json_codec
from .errors import ControllerBusy, ControllerError, ControllerUnreachable

VERSION = 1
SOCKET_NAME = "control.sock"
MAX_LINE = 1 << 29  # room for a million routes

_MAX_SOCKET_PATH = 100  # sun_path has 108 octets on Linux, and 104 on the BSDs
_ERRORS = {"refused": ControllerError, "busy": ControllerBusy, "unreachable": ControllerUnreachable}
_KINDS = {error: kind for kind, error in _ERRORS.items()}


@contextmanager
def socket_address(state_dir: Path) -> Iterator[str]:
    """A name for the control socket that is short enough, however deep the folder lies."""
    path = state_dir / SOCKET_NAME
    if len(bytes(path)) <= _MAX_SOCKET_PATH:
        yield str(path)
        return
    folder = os.open(state_dir, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{folder}/{SOCKET_NAME}"
    finally:
        os.close(folder)


def request(call: str, arguments: Mapping[str, object]) -> bytes:
    return _line({"protocol": VERSION, "call": call, "arguments": arguments})


def read_request(line: bytes) -> tuple[str, dict[str, Any]]:
    message = json.loads(line)
    if message["protocol"] != VERSION:
        raise ControllerError(
            f"the controller speaks control protocol {VERSION}, and its client {message['protocol']}. "
            "Install the same release of srte on both hosts, and restart the controller."
        )
    return message["call"], message["arguments"]


def success(result: object) -> bytes:
    return _line({"result": result})


def failure(error: ControllerError) -> bytes:
    return _line({"error": str(error), "kind": _KINDS[type(error)], "maybe_applied": error.maybe_applied})


def read_reply(line: bytes, hint: Any) -> Any:
    """The result as the type `hint`, or the error raised again on this side."""
    try:
        message = json.loads(line)
        if "error" in message:
            raise _ERRORS[message["kind"]](message["error"], maybe_applied=message["maybe_applied"])
        return json_codec.loader(hint)(message["result"])
    except json_codec.MISSHAPEN:
        raise ControllerUnreachable(
            f"this is no answer of a controller: {line[:80]!r}. "
            "Install the same release of srte on both hosts, and let the login shell there print nothing.",
            maybe_applied=True,
        ) from None


def _line(message: object) -> bytes:
    return json_codec.dumps(message).encode() + b"\n"
