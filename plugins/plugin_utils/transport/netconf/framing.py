"""NETCONF messages on a byte stream (RFC 6242, section 4), and their XML. The other side is not trusted."""

import re

from lxml import etree

NETCONF = "urn:ietf:params:xml:ns:netconf:base:1.0"
MONITORING = "urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring"
BASE_1_0 = "urn:ietf:params:netconf:base:1.0"
BASE_1_1 = "urn:ietf:params:netconf:base:1.1"
MESSAGE_LIMIT = 64 * 2**20

Element = etree._Element

_END_OF_MESSAGE = b"]]>]]>"
_CHUNK_HEADER = re.compile(rb"\s*\n#(#|[1-9][0-9]{0,9})\n")  # Servers are known to send a newline after their hello.
_PARTIAL_HEADER = re.compile(rb"\s{0,64}(#(#|[0-9]{0,10}))?")
_DOCTYPE = re.compile(rb"(?:\xef\xbb\xbf)?(?>\s+|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", re.DOTALL)


class BadMessage(Exception):
    """The text completes the sentence "The message ...". `line` and `column` count from 1, and 0 is unknown."""

    def __init__(self, problem: str, line: int = 0, column: int = 0) -> None:
        super().__init__(problem)
        self.line, self.column = line, column


class Framing:
    """Starts with end-of-message framing. Set `chunked` once both hellos have offered base:1.1."""

    def __init__(self, limit: int = MESSAGE_LIMIT) -> None:
        self.chunked = False
        self._limit = limit
        self._received = bytearray()
        self._chunks = bytearray()
        self._searched = 0

    def frame(self, message: bytes) -> bytes:
        return b"\n#%d\n%s\n##\n" % (len(message), message) if self.chunked else message + _END_OF_MESSAGE

    def feed(self, data: bytes) -> None:
        self._received += data

    @property
    def unfinished(self) -> bytes:
        """What has come since the last complete message."""
        return bytes(self._chunks + self._received)

    def take(self) -> bytes | None:
        """The next complete message. One that is too long fails as soon as that shows, not at its end."""
        return self._take_chunked() if self.chunked else self._take_delimited()

    def _take_delimited(self) -> bytes | None:
        end = self._received.find(_END_OF_MESSAGE, self._searched)
        if end < 0:
            self._searched = max(0, len(self._received) - len(_END_OF_MESSAGE))
            self._check_size(self._searched)
            return None
        self._check_size(end)
        message = bytes(self._received[:end])
        del self._received[: end + len(_END_OF_MESSAGE)]
        self._searched = 0
        return message

    def _take_chunked(self) -> bytes | None:
        while header := _CHUNK_HEADER.match(self._received):
            start = header.end()
            if header[1] == b"#":
                message = bytes(self._chunks)
                del self._received[:start], self._chunks[:]
                return message
            size = int(header[1])
            self._check_size(len(self._chunks) + size)
            if len(self._received) < start + size:
                return None
            self._chunks += self._received[start : start + size]
            del self._received[: start + size]
        if not _PARTIAL_HEADER.fullmatch(self._received):
            raise BadMessage("has a broken chunk header")
        return None

    def _check_size(self, size: int) -> None:
        if size > self._limit:
            raise BadMessage(f"is longer than {self._limit:,} bytes")


def parse(message: bytes) -> Element:
    """RFC 6241, section 3: a message is UTF-8, and has no document type declaration."""
    if _DOCTYPE.match(message):
        raise BadMessage("has a document type declaration")
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(message.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise BadMessage(f"is not well-formed XML ({error.msg})", *error.position) from None


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]
