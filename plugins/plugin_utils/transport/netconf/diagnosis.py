"""What a router said in place of a usable message, and what that likely means."""

import re

from ..ssh.target import Target
from .bad_bytes import marked, readable

_HELLO_START = re.compile(rb"<(?:[\w.-]+:)?hello[\s>]")
_PROLOG = re.compile(rb"<!--.*?-->|<\?xml.*?\?>|\xef\xbb\xbf", re.DOTALL)
_ERROR = re.compile(rb"^[ \t%]*error\b|<(?:[\w.-]+:)?(?:rpc-)?error[\s>]", re.IGNORECASE | re.MULTILINE)
_PROMPT = re.compile(rb"(?:^|\n)(?:<[^<>/\n]+>|[^<\n]*[\w\])][>#$%]) ?\Z")
_DENIED = re.compile(rb"denied|access rights|not authori[sz]ed|authori[sz]ation|restricted|permission", re.IGNORECASE)
_SECRET = re.compile(r"(<[\w:.-]{0,80}?(?:password|secret|key|cipher)[^<>/]{0,200}>)[^<]*[^<\s]", re.IGNORECASE)
_EXAMINED = 65536  # of a reply that may have 64 MiB
_AROUND = 120


def split_hello(message: bytes) -> tuple[bytes, bytes]:
    """The text that came ahead of a hello, without Junos's usual comments, and the rest."""
    start = _HELLO_START.search(message)
    return (_PROLOG.sub(b"", message[: start.start()]).strip(), message[start.start() :]) if start else (b"", message)


def states_an_error(text: bytes) -> bool:
    return bool(_ERROR.search(text))


def cause_of_no_hello(said: bytes) -> str:
    said = said[:_EXAMINED]
    if _DENIED.search(said):
        return "The user likely has no right to use NETCONF."
    if _HELLO_START.search(said) and not states_an_error(said):
        return "Its hello is incomplete or damaged."
    if _PROMPT.search(said[-200:]):
        return "That looks like a command line. Check that NETCONF is enabled on this port, or set srte_transport: cli."
    return "Check that NETCONF is enabled on this port for this user, and that the router has a session free."


def is_secret(leaf_name: str) -> bool:
    return bool(_SECRET.match(f"<{leaf_name}>value"))


def excerpt(target: Target, message: bytes, line: int = 0, column: int = 0) -> str:
    """In quotation marks: the text around a place, or else the start and the end. Passwords in it are left out."""
    text = marked(message.lstrip()[-_EXAMINED:] if not line else message.lstrip()).decode()
    if line and len(text) > 4 * _AROUND:
        place = sum(len(each) + 1 for each in text.split("\n")[: line - 1]) + column
        # It starts and ends at a tag, so that a secret is neither cut in two nor parted from its element's name.
        start, end = text.rfind("<", 0, max(0, place - _AROUND)), text.find("<", place + _AROUND)
        text = text[max(start, 0) : end if end >= 0 else None]
    elif len(message) > _EXAMINED:
        text = text[max(text.find("<"), 0) :]
    return target.quote(_SECRET.sub(r"\1********", readable(text)))
