"""Refuses to take over an operator's object while something else on the router depends on it."""

from collections import defaultdict

from ..dialects.base import Dialect
from ..dialects.objects import Config, Ref
from ..dialects.references import broken_by, references_in
from ..model.candidate import PolicyKey
from ..model.errors import SrteError
from .session import ConfigSession, read_for_import


def check_adoption(name: str, session: ConfigSession, dialect: Dialect, before: Config, after: Config) -> None:
    """It reads the router again only if an operator's object would lose its name, so not in an everyday run."""
    theirs = {ref: entry for ref, entry in before.items() if not entry.owned}
    touched = {ref for ref, entry in theirs.items() if ref not in after or after[ref].body != entry.body}
    if not touched:
        return
    broken = defaultdict(list)
    for user in (ref for ref in theirs if ref not in touched):
        for segment_list in touched.intersection(dialect.model.lists_of(user, theirs[user].tree)):
            broken[segment_list].append(str(user))
    scope = dialect.model.scope
    if scope.namings and (renames := _new_names(before, after, [ref for ref in theirs if ref not in after])):
        statements = dialect.parse(read_for_import(session, dialect)).unknown_statements()
        references = references_in(scope, (each for each in statements if each.holder not in touched))
        for ref, named_by in broken_by(renames, references).items():
            broken[ref] += named_by
    if broken:
        lines = "".join(f"\n  - {ref}, named by {user}" for ref, users in broken.items() for user in users)
        raise SrteError(
            f"{name}: adoption would rename or replace what other configuration names:{lines}\n"
            "  Change those statements first, for example to steer by color. Or take that policy out of the intent."
        )


def _new_names(before: Config, after: Config, gone: list[Ref]) -> dict[Ref, list[str]]:
    """For each object that goes, the names of those of its kind that take over its color and endpoint."""
    names: dict[tuple[str, PolicyKey], list[str]] = defaultdict(list)
    for ref, entry in after.items():
        if entry.policy:
            names[ref.kind, entry.policy] += map(str, ref.key[:1])
    return {ref: names[ref.kind, policy] if (policy := before[ref].policy) else [] for ref in gone}
