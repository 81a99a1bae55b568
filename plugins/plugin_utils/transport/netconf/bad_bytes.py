"""Bytes that XML cannot hold, such as Latin-1 or a backspace in a description, which routers send all the same.

Each is read as MARK and two hexadecimal digits. The rest of the reply can then be used, and a value with such a byte
can always be told from a true one, so that it is never written to a router.
"""

import re
from collections.abc import Iterator

from .framing import Element, local_name

MARK = "\ufdd0"  # a noncharacter, which no YANG string may hold (RFC 7950, section 9.4)

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\udc80-\udcff\ufffe\uffff]")
_CDATA_OR_REFERENCE = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&#(?:x0*([01]?[0-9a-fA-F])|0*([0-9]{1,2}));", re.DOTALL)


def marked(message: bytes) -> bytes:
    def written_out(match: re.Match[str]) -> str:
        if not (match[1] or match[2]):
            return match[0]
        character = chr(int(match[1], 16) if match[1] else int(match[2]))
        return character if _ILLEGAL.match(character) else match[0]

    def marks(match: re.Match[str]) -> str:
        return "".join(f"{MARK}{byte:02x}" for byte in match[0].encode(errors="surrogateescape"))

    text = _CDATA_OR_REFERENCE.sub(written_out, message.decode(errors="surrogateescape"))
    return _ILLEGAL.sub(marks, text).encode()


def readable(text: str) -> str:
    return text.replace(MARK, "\\x")


def marked_leaves(top: Element) -> Iterator[tuple[str, Element]]:
    """Each element whose text has a mark, with its path below `top`."""
    for element in top.iter():
        if MARK in (element.text or ""):
            lineage = [*reversed(list(element.iterancestors())), element]
            yield "/".join(map(local_name, lineage[lineage.index(top) + 1 :])), element
