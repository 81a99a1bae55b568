"""Routers keep what an earlier release wrote, so every later one must know it as its own.

The .xml and .cfg files in released/ are what commit ffc9193 wrote for the intents beside them. Never regenerate them.
"""

from pathlib import Path

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from tests.support.routers import EVERY_WAY, dialect_of

RELEASED = Path(__file__).parent / "released"


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_what_the_release_wrote_is_ours_and_needs_no_change(platform, transport):
    dialect = dialect_of(platform, transport)
    running = dialect.parse((RELEASED / f"{platform}.{'cfg' if transport == 'cli' else 'xml'}").read_text()).objects
    assert running and [ref for ref, entry in running.items() if not entry.owned] == []
    headend = compile_intent([RELEASED / f"{platform}.yml"]).headends["pe1"].headend
    assert dialect.diff(running, dialect.from_model(headend)) == ""
