"""How the server says no."""

from typing import Literal
from xml.sax.saxutils import escape

_PROTOCOL_TAGS = ("in-use", "lock-denied", "missing-attribute", "bad-attribute", "operation-not-supported")


class Rejected(Exception):
    """Ends an operation with one <rpc-error> for each message. The tags are those of RFC 6241, appendix A."""

    def __init__(self, tag: str, *messages: str, **info: object) -> None:
        super().__init__(*messages)
        self.xml = "".join(rpc_error(tag, message, "error", **info) for message in messages)


def rpc_error(tag: str, message: str, severity: Literal["error", "warning"], /, **info: object) -> str:
    layer = "rpc" if tag == "malformed-message" else "protocol" if tag in _PROTOCOL_TAGS else "application"
    details = "".join(_element(name.replace("_", "-"), value) for name, value in info.items())
    fields = {"error-type": layer, "error-tag": tag, "error-severity": severity, "error-message": message}
    content = "".join(_element(name, value) for name, value in fields.items())
    return f"<rpc-error>{content}{details and f'<error-info>{details}</error-info>'}</rpc-error>"


def _element(name: str, value: object) -> str:
    return f"<{name}>{escape(str(value))}</{name}>"
