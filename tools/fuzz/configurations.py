"""Saved configurations, from a file's bytes to the text of an intent. Only a refusal may come of a bad one."""

import gc
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from plugins.plugin_utils.importer.assemble import import_intent
from plugins.plugin_utils.importer.saved.read import source_in
from plugins.plugin_utils.importer.sources import Hints
from plugins.plugin_utils.model.errors import SrteError

MAX_LENGTH = 4096

_RUNS = count(1)
_TESTS = Path(__file__).parents[2] / "tests"
_SPRING = b"protocols source-packet-routing"
_OTHER_FORMS = (
    b"[10:00:00] RP/0/RP0/CPU0:pe1#show run\r\n[10:00:01]  --More-- \b\b\x1b[Ksegment-routing traffic-eng policy A\r\n",
    b"pe1(config)#policy A\npe1(config-sr-te)#color 1 end-point ipv4 192.0.2.2\nexit\ncommit\nend\n",
    b"<pe1>display current-configuration\n  ---- More ----\x1b[42Dsegment-routing\n#\nreturn\n[~pe1]quit\n",
    b'*[ex:/configure router "Base"]\nA:me@pe1# info\nsr-policies { static-policy "A" { delete color } }\n',
    b"{master}[edit %s]\nme@pe1# show\n/* a */ inactive: segment-list A { protect: h label 16; }\n" % _SPRING,
    b"set groups G %s source-routing-path <*> color 1\nset apply-groups [ G H ]\nset groups H when model x\n"
    b"edit %s\nset source-routing-path A apply-groups-except H\ndeactivate segment-list A h\ntop\n"
    % (_SPRING, _SPRING),
    b"<configuration><groups><name>G</name><protocols><source-packet-routing><source-routing-path><name>&lt;*&gt;"
    b"</name><color>1</color></source-routing-path></source-packet-routing></protocols></groups><apply-groups>G"
    b"</apply-groups><protocols><source-packet-routing><source-routing-path><name>A</name></source-routing-path>"
    b"</source-packet-routing></protocols></configuration>",
)


def check(data: bytes) -> None:
    with suppress(SrteError):
        import_intent([source_in(Path("pe1.cfg"), data, Hints())], Hints())
    if next(_RUNS) % 200 == 0:
        gc.collect()  # compiling an intent files all objects as old, so Python would not get to them


def seeds() -> Iterable[bytes]:
    patterns = ("platforms/*/*.cfg", "platforms/*/*.xml", "importer/by_hand/*", "importer/saved/*")
    files = sorted(file for pattern in patterns for file in _TESTS.glob(pattern))
    return [*(b"".join(_short(file.read_bytes())) for file in files), *_OTHER_FORMS]


def _short(content: bytes) -> list[bytes]:
    """XML without its indentation, so that more of it is within MAX_LENGTH."""
    lines = content.splitlines(keepends=True)
    return [line.strip() for line in lines] if content.startswith(b"<") else lines
