"""Routers and peers allow names and descriptions that an intent does not. Such a word goes, and its owner stays."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from ..intent.scalars import Misfit, leaf_reader
from ..schema.compile import NETWORK, network_schema
from .draft import Draft


def drop_unfit_names(draft: Draft) -> Iterator[str]:
    """Yields what is lost."""
    lost: list[str] = []

    def unfit(record: Any, owner: str, *fields: str) -> dict[str, Any]:
        found = [field for field in fields if not _fits(field, getattr(record, field))]
        lost.extend(f"{owner}: the {field} {getattr(record, field)!r} is left out" for field in found)
        return dict.fromkeys(found)

    for templates in (draft.templates, draft.unnumbered):
        for number, template in templates.items():
            template = replace(template, **unfit(template, f"template {number}", "name", "description"))
            templates[number] = template if template.name else replace(template, advertise_name=False)
    for number, nrp in draft.nrps.items():
        draft.nrps[number] = replace(nrp, **unfit(nrp, f"NRP {number}", "name", "description"))
    for key, policy in draft.policies.items():
        paths = (
            path._replace(**unfit(path, f"{policy}, preference {path.preference}", "name")) for path in policy.paths
        )
        draft.policies[key] = policy._replace(paths=tuple(paths), **unfit(policy, str(policy), "name", "description"))
    yield from lost


def _fits(field: str, text: str | None) -> bool:
    try:
        return text is None or _reader(field)(text) == text
    except Misfit:
        return False


@cache
def _reader(field: str) -> Callable[[str], object]:
    return leaf_reader(network_schema().at(f"{NETWORK}/templates/template/{field}"))
