"""`srte decode`: BGP messages from raw bytes, hex text or a capture."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path
from textwrap import indent
from typing import Any

from ..bgp.capture.limits import MAX_BYTES, REMEDY
from ..bgp.capture.tcp_stream import Flow
from ..bgp.capture.traffic import Captured, Traffic, read_traffic
from ..bgp.code_points import clashes
from ..bgp.decode import decode_update
from ..bgp.describe import Data, Field, describe, has_unused_report, label_bytes
from ..bgp.wire.message import BgpError
from ..bgp.wire.reader import Verdict
from ..files import read_stream_limited
from ..model.errors import SrteError
from ..model.network import CodePoints
from ..model.problem import did_you_mean

_CODE_POINTS = [field.name.replace("_", "-") for field in fields(CodePoints) if field.compare]
_CONSEQUENCES = {
    str(Verdict.DISCARD): "A receiver leaves out a part of this update:",
    str(Verdict.TREAT_AS_WITHDRAW): "A receiver treats this update as withdrawn:",
    str(Verdict.DISABLE_FAMILY): "A receiver disables the address family, or resets the session:",
    str(Verdict.SESSION_RESET): "A receiver resets the session:",
}
_PARTLY_READ = (str(Verdict.DISABLE_FAMILY), str(Verdict.SESSION_RESET))
_IN_THE_HEADING = ("type", "length", "packet", "flow", "verdict", "reasons", "hint", "warnings", "fields")
_FIELD_BY_FIELD = ("link-state-nlris", "link-state-attribute")
_OTHER_SESSIONS = (  # what it is called, the options that select it, and what those tell the decoder
    ("an eBGP session", "--external", {"external": True}),
    ("a session with 2-octet AS numbers", "--two-octet-as", {"four_octet_as": False}),
    (
        "an eBGP session with 2-octet AS numbers",
        "--external --two-octet-as",
        {"external": True, "four_octet_as": False},
    ),
)
_OCTETS_PER_ROW = 8


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="raw bytes, hex text, pcap or pcapng; - is standard input")
    parser.add_argument("--json", action="store_true", help="write a JSON list with an object for each message")
    parser.add_argument("--bytes", action="store_true", help="also label every octet, field by field")
    parser.add_argument(
        "--code-point",
        action="append",
        default=[],
        type=_code_point,
        metavar="NAME=NUMBER",
        help=f"read an extension at another number; NAME is one of {', '.join(_CODE_POINTS)}",
    )
    session = parser.add_argument_group("the session, if a capture does not hold both its OPENs")
    session.add_argument("--external", action="store_true", help="it is eBGP")
    session.add_argument("--two-octet-as", action="store_true", help="its AS paths have numbers of two octets")


def _code_point(text: str) -> tuple[str, int]:
    word, _, number = text.partition("=")
    name = word.replace("_", "-")
    if name not in _CODE_POINTS:
        raise ArgumentTypeError(f"{word} is not a code point. {did_you_mean(name, _CODE_POINTS)}")
    if not number.isdecimal():
        raise ArgumentTypeError(f"{name} needs a decimal number, as in {name}=125")
    return name.replace("-", "_"), int(number)


def run(args: Namespace) -> int:
    code_points = CodePoints(**dict(args.code_point))
    for _, clash in clashes(code_points):
        args.usage_error(clash)
    source = "standard input" if args.file == "-" else args.file
    show(source, _read(args.file, source), code_points, args)
    return 0


def _read(file: str, source: str) -> Traffic:
    try:
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
            data = read_stream_limited(stream, source, MAX_BYTES, "a capture", REMEDY)
    except OSError as error:
        remedy = "Name a file that you can read, or - for standard input."
        raise SrteError(f"{source}: {error.strerror}.\n  {remedy}") from None
    try:
        return read_traffic(data)
    except SrteError as error:
        raise SrteError(f"{source}: {error}") from None


def show(source: str, traffic: Traffic, code_points: CodePoints, args: Namespace) -> None:
    """Prints every message, and then raises SrteError if a part of the input could not be read."""
    messages, losses = traffic.messages, list(traffic.losses)
    if not messages:
        losses = losses or ["it holds no BGP message.\n  Give raw bytes, hex text, or a capture of a BGP session."]

    for number, data in enumerate(_describe_all(messages, code_points, args), 1):
        if unread := data.get("malformed") or (data.get("verdict") in _PARTLY_READ and data["reasons"][0]):
            losses.append(f"message {number}: {unread}.\n  See its octets with --bytes.")
        if args.json:  # one at a time, because all of them as data could fill the memory
            print("[" if number == 1 else ",", indent(json.dumps(data, indent=2), "  "), sep="\n", end="")
        else:
            print(*_text(number, data), "", sep="\n")
    if args.json and messages:
        print("\n]")
    if losses:
        raise SrteError("\n".join(f"{source}: {loss}" for loss in losses))


def _describe_all(messages: list[Captured], code_points: CodePoints, args: Namespace) -> Iterator[Data]:
    opens: dict[Flow | None, Data] = {}
    for message, flow, packet in messages:
        session = {"external": args.external, "four_octet_as": not args.two_octet_as}
        opened = False
        if flow and (sent := opens.get(flow)) and (answer := opens.get(Flow(flow.destination, flow.source))):
            session["external"] = sent["asn"] != answer["asn"]
            session["four_octet_as"] = "four-octet-as" in sent and "four-octet-as" in answer
            opened = True
        try:
            data = describe(message, code_points, **session)
        except BgpError as error:  # of all messages, only an OPEN can fail once its header is sound
            data = {"type": "OPEN", "length": len(message), "malformed": str(error)}
        if "reasons" in data and not opened and (hint := _hint(message, data["reasons"], code_points, session)):
            data["hint"] = hint
        if "asn" in data:
            opens[flow] = data
        if flow:
            data = {"packet": packet, "flow": str(flow), **data}
        if args.bytes:
            data["fields"] = [_with_octets(field, message) for field in label_bytes(message, code_points, **session)]
        yield data


def _hint(message: bytes, reasons: list[str], code_points: CodePoints, session: dict[str, bool]) -> str | None:
    """Names the options under which the update has the fewest of its faults, and no new one."""
    fewest, hint = set(reasons), None
    for kind, options, change in _OTHER_SESSIONS:
        other = session | change
        update = decode_update(message, code_points, external=other["external"], four_octet_as=other["four_octet_as"])
        # An external peer puts its own AS in the path, so an empty path speaks against eBGP.
        if update.as_path and set(update.reasons) < fewest:
            fewest, hint = set(update.reasons), f"this looks like {kind}. If it is, add {options}."
    return hint


def _with_octets(field: Field, message: bytes) -> Data:
    return field._asdict() | {"octets": message[field.offset : field.offset + field.length].hex()}


def _text(number: int, data: Data) -> Iterator[str]:
    place = f", packet {data['packet']}, {data['flow']}" if "flow" in data else ""
    verdict = f": {data['verdict']}" if "verdict" in data else ""
    yield f"{number}. {data['type']}, {data['length']} octets{place}{verdict}"
    if "reasons" in data:
        yield f"  {_CONSEQUENCES[data['verdict']]}"
        yield from (f"    {reason}." for reason in data["reasons"])
    if "hint" in data:
        yield f"  hint: {data['hint']}"
    yield from (f"  warning: {warning}." for warning in data.get("warnings", ()))
    if "routes" in data and "unknown" in data:
        yield "  warning: a headend that does not know a sub-TLV may refuse to use the path."
    hidden = _IN_THE_HEADING if has_unused_report(data) else (*_IN_THE_HEADING, *_FIELD_BY_FIELD)
    yield from (f"  {line}" for line in _outline({key: value for key, value in data.items() if key not in hidden}))
    for field in data.get("fields", ()):
        yield from _field_rows(field)


def _outline(data: Data) -> Iterator[str]:
    """Much as an intent is written: a list of maps takes a line or more for each, and all else one line."""
    for key, value in data.items():
        if not _has_maps(value):
            yield f"{key}: {_inline(value)}"
            continue
        yield f"{key}:"
        for entry in value:
            if isinstance(entry, dict) and any(isinstance(part, list) for part in entry.values()):
                yield from (f"  {' ' if row else '-'} {line}" for row, line in enumerate(_outline(entry)))
            else:
                yield f"  - {_inline(entry)}"


def _has_maps(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(entry, dict) for entry in value)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_inline(part)}" for key, part in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    # A name is whatever octets the sender chose, and must not reach the terminal as control characters.
    return value if isinstance(value, str) and value and value.isascii() and value.isprintable() else json.dumps(value)


def _field_rows(field: Data) -> Iterator[str]:
    octets = bytes.fromhex(field["octets"])
    label = "  " * field["depth"] + field["name"]
    if field["value"] != field["octets"]:
        label += f": {_inline(field['value'])}"
    for start in range(0, len(octets), _OCTETS_PER_ROW):
        row = octets[start : start + _OCTETS_PER_ROW].hex(" ")
        yield f"  {field['offset'] + start:04x}  {row:{3 * _OCTETS_PER_ROW}} {'' if start else label}".rstrip()
