"""What shows a configuration's operating system, apart from its SR Policy."""

import re
from collections.abc import Sequence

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
# A platform finds nothing in a text that has none of its words. Looking for them is far quicker than reading it.
_INDENTED = ("segment-", "policy", "on-demand", "sbfd", "network-slice")
_WORDS = {
    "juniper_junos": ("source-packet-routing", "source-routing-path", "segment-list", "policy-statement"),
    "nokia_sros": ("configure", "sr-policies", "static-policy", "maintenance-policy", "bfd-template"),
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


def possible_platforms(platforms: Sequence[str], text: str) -> list[str]:
    """Those that may find something in a text of command lines."""
    by_banner = [each for each in platforms if has_banner_of(each, text)]
    return by_banner or [each for each in platforms if any(word in text for word in _WORDS.get(each, _INDENTED))]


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
