"""The review page: one HTML file that needs nothing but a browser.

The page embeds data and draws only what is in view. Users' text reaches it as JSON and is never parsed as markup.
"""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING

from ..compiler.plan import Plan
from ..model.network import Network
from .changes import changes_between
from .page_data import Overview, updates_data

if TYPE_CHECKING:
    from .map_data import MapData

ASSETS = Path(__file__).with_name("assets")
SCRIPTS = ("elements.js", "data.js", "policies.js", "sections.js", "main.js")
MAP_SCRIPTS = ("map_model.js", "map_drawing.js", "map_view.js", "map_text.js", "map.js")
COMPRESS_ABOVE = 500  # candidate paths. A small page keeps its data readable.

_dumps = json.JSONEncoder(separators=(",", ":")).encode


def render_page(
    plan: Plan, sources: Sequence[str], against: Plan | None = None, against_sources: Sequence[str] = ()
) -> str:
    policies = (policy for each in plan.headends.values() for policy in each.headend.policies)
    compress = sum(len(policy.paths) for policy in policies) > COMPRESS_ABOVE
    blocks = "\n".join(
        _block(name, content, compress) for name, content in _contents(plan, sources, against, against_sources)
    )
    styles, scripts = ["page.css"], list(SCRIPTS)
    if plan.routing:
        styles.append("map.css")
        scripts[-1:-1] = MAP_SCRIPTS  # main.js starts the page, so it stays last
    style, script = ("\n".join(map(_asset, names)) for names in (styles, scripts))
    return Template(_asset("page.html")).substitute(
        style=style, style_hash=_hash(style), script=script, script_hash=_hash(script), blocks=blocks
    )


def _contents(
    plan: Plan, sources: Sequence[str], against: Plan | None, against_sources: Sequence[str]
) -> Iterator[tuple[str, str]]:
    """The JSON of each block. The script reads a headend's UPDATEs only when one of them is opened."""
    map_data = _map_data(plan, against)
    overview = Overview(plan, map_data.after.legs if map_data else None)
    yield "headends", _array(map(overview.headend, plan.headends))
    moves = map_data.moves() if map_data else None
    changes = changes_between(_as_fitted(against), _as_fitted(plan), moves) if against else []
    if map_data:
        yield "map", _dumps(map_data.data(changes))
    review = {
        "sources": sources,
        "against": against_sources,
        "changes": [change._asdict() for change in changes] if against else None,
        "warnings": [str(warning) for warning in plan.warnings],
    }
    yield "review", _dumps(review | overview.definitions())
    for position, each in enumerate(plan.headends.values()):
        yield f"updates-{position}", _dumps(updates_data(each.advertisement.updates, plan.network.code_points))


def _map_data(plan: Plan, against: Plan | None) -> "MapData | None":
    if plan.routing is None:
        return None
    from .map_data import MapData  # which loads numpy

    return MapData(plan, against)


def _as_fitted(plan: Plan) -> Network:
    return replace(plan.network, headends={name: each.headend for name, each in plan.headends.items()})


def _array(items: Iterable[object]) -> str:
    """Item by item, so that only their text piles up."""
    return f"[{','.join(map(_dumps, items))}]"


def _block(name: str, content: str, compress: bool) -> str:
    if compress:
        kind, text = "application/zlib", b64encode(zlib.compress(content.encode(), 4)).decode()
    else:  # nothing but "<" can end a script element or open a comment in it
        kind, text = "application/json", content.replace("<", "\\u003c")
    return f'<script type="{kind}" id="data-{name}">{text}</script>'


def _asset(name: str) -> str:
    return (ASSETS / name).read_text("utf-8")


def _hash(text: str) -> str:
    """The page's Content-Security-Policy lets only this very text run."""
    return f"sha256-{b64encode(sha256(text.encode()).digest()).decode()}"
