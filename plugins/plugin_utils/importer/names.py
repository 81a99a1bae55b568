"""Drops a name or a description that an intent cannot hold, and keeps the object that had it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from ..intent.scalars import Misfit, leaf_reader
from ..schema.compile import NETWORK, network_schema
from ..transport.netconf.bad_bytes import MARK, readable
from .draft import Draft


def drop_unfit_names(draft: Draft) -> Iterator[str]:
    """Yields a note for each one that is dropped."""
    lost: list[str] = []

    def unfit(record: Any, owner: str, *fields: str) -> dict[str, Any]:
        found = [field for field in fields if not _fits(field, getattr(record, field))]
        quoted = {field: repr(getattr(record, field)).replace(repr(MARK)[1:-1], readable(MARK)) for field in found}
        lost.extend(f"{owner}: the {field} {text} is left out" for field, text in quoted.items())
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
    if text and (MARK in text or "\ufffd" in text):  # NETCONF's and the command line's stand-ins for a bad byte
        return False
    try:
        return text is None or _reader(field)(text) == text
    except Misfit:
        return False


@cache
def _reader(field: str) -> Callable[[str], object]:
    return leaf_reader(network_schema().at(f"{NETWORK}/templates/template/{field}"))
