"""What shows a configuration's operating system, apart from its SR Policy."""

import re

from ...dialects.base import Dialect
from ...dialects.cli.dialect import CliDialect
from ...model.errors import SrteError

_SAMPLES, _SAMPLE_LENGTH = 100, 2000
_RANCID = r"[!#] ?RANCID-CONTENT-TYPE: *"
_BANNERS = {
    "cisco_iosxr": rf"!! IOS XR Configuration|{_RANCID}(?:cisco-xr|ios-xr)",
    "frr": r"frr (?:version|defaults) ",
    "huawei_vrp": r"!Software Version V\d|sysname \S",
    "juniper_junos": rf"## Last (?:commit|changed): |(?:set )?version \d+\.\d+[A-Z]|{_RANCID}(?:juniper|junos)",
    "nokia_sros": r"# TiMOS-",
}
_BY_HAND = "Leave this file out. Its policies can be written in an intent by hand."
# Each system, its remedy, and its signs. A sign is one or more lines that must all be there.
_UNSUPPORTED = (
    (
        "Arista EOS, which is not a supported platform",
        _BY_HAND,
        [
            [r"router traffic-engineering *$"],
            [r" *policy endpoint \S+ color \d"],
            [rf"{_RANCID}arista|! device: .*EOS-"],
        ],
    ),
    (
        "Cisco IOS XE, which is not a supported platform",
        _BY_HAND,
        [[r"segment-routing traffic-eng *$", r" +color \d+ end-point \d+\."]],
    ),
    (
        "SR OS in its classic CLI, and only the model-driven one is supported",
        "Switch the router to model-driven mode, and save the output of admin show configuration.",
        [
            [r"[\w/\" -]*static-policy (?:\"[^\"\n]*\"|\S+) create\b"],
            [r" *(?:sr-policies|static-policy \S+) *$", r" +no shutdown"],
            [r"echo \"System Configuration\""],
        ],
    ),
)


class UnsupportedSystem(SrteError):
    """A configuration of a system that is none of our platforms."""


def refuse_unsupported(text: str) -> None:
    for system, remedy, signs in _UNSUPPORTED:
        if any(all(_has_line(text, line) for line in sign) for sign in signs):
            raise UnsupportedSystem(f"it is a configuration of {system}.\n  {remedy}")


def has_banner_of(platform: str, text: str) -> bool:
    return platform in _BANNERS and _has_line(text, _BANNERS[platform])


def _has_line(text: str, start: str) -> bool:
    return bool(re.search(f"\n(?:{start})", f"\n{text}", re.MULTILINE))


def likeness(text: str, dialect: Dialect) -> int:
    """A quick guess at how well a dialect fits: how many of its keywords are in some pieces of the text."""
    if not isinstance(dialect, CliDialect):
        return 0
    step = len(text) // _SAMPLES + _SAMPLE_LENGTH
    words = (word for start in range(0, len(text), step) for word in text[start : start + _SAMPLE_LENGTH].split())
    known = dialect.grammar.keywords(dialect.model.schema)
    return len(known.intersection(words))
