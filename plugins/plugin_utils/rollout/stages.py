"""One router's way from what it has to what is wanted, in the order that keeps every route's template in place."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..model.errors import SrteError
from ..model.problem import listing
from ..platforms.config import Config, Ref


@dataclass(frozen=True)
class Stages:
    before: Config
    added: Config  # `before` with the new objects that routes rely on
    altered: Config  # `added` with all other changes, except for the surplus
    surplus: tuple[Ref, ...]  # no longer wanted, but a route may still rely on them

    @property
    def additions(self) -> list[Ref]:
        return differing(self.before, self.added)

    @property
    def alterations(self) -> list[Ref]:
        return differing(self.added, self.altered)


def stages_of(name: str, running: Config, wanted: Config, *, adopt: bool, complete: bool = False) -> Stages:
    in_the_way = _in_the_way(running, wanted)
    if in_the_way and not adopt:
        raise SrteError(
            f"{name}: configuration that is not ours is in the way: {listing(in_the_way)}.\n"
            "  Change the intent to avoid it, or set adopt (srte_adopt in the playbook) to take it over."
        )
    spare = without(running, wanted)
    unwanted = [ref for ref, entry in spare.items() if entry.owned or complete or ref in in_the_way]
    added = {**running, **{ref: entry for ref, entry in wanted.items() if entry.meets and ref not in running}}
    altered = without({**added, **wanted}, (ref for ref in unwanted if not running[ref].meets))
    return Stages(running, added, altered, tuple(ref for ref in unwanted if running[ref].meets))


def _in_the_way(running: Config, wanted: Config) -> list[Ref]:
    claims = {claim for entry in wanted.values() for claim in entry.claims}
    return [
        ref
        for ref, entry in running.items()
        if not entry.owned and (entry.body != wanted[ref].body if ref in wanted else entry.claims & claims)
    ]


def differing(one: Config, other: Config, among: Iterable[Ref] | None = None) -> list[Ref]:
    refs = {**one, **other} if among is None else among
    return [ref for ref in refs if (ref in one) != (ref in other) or (ref in one and one[ref].body != other[ref].body)]


def without(config: Config, refs: Iterable[Ref]) -> Config:
    gone = set(refs)
    return {ref: entry for ref, entry in config.items() if ref not in gone}


def only(config: Config, refs: Iterable[Ref]) -> Config:
    return {ref: config[ref] for ref in refs if ref in config}
