"""One router's way from what it has to what is wanted, in the order that keeps every policy and template in place."""

from collections.abc import Iterable, Set
from dataclasses import dataclass, replace

from ..dialects.objects import Config, Dependency, Entry, Ref
from ..model.candidate import PolicyKey
from ..model.errors import SrteError
from ..model.problem import listing


@dataclass(frozen=True)
class Stages:
    before: Config
    added: Config  # `before` with the new objects that must be there before the routes change
    altered: Config  # `added` with all other changes, except for the two kinds of removal below
    surplus: tuple[Ref, ...]  # no longer wanted, but a route may still rely on them
    handed_over: tuple[Ref, ...] = ()  # static policies that go to BGP, once their routes are there

    @property
    def additions(self) -> list[Ref]:
        return differing(self.before, self.added)

    @property
    def alterations(self) -> list[Ref]:
        return differing(self.added, self.altered)

    @property
    def taking_over(self) -> set[PolicyKey]:
        """The static policies among the additions."""
        return policies_in(only(self.added, self.additions))


def stages_of(
    name: str,
    running: Config,
    wanted: Config,
    *,
    adopt: bool,
    complete: bool = False,
    external: Set[Dependency] = frozenset(),
    by_bgp: Set[PolicyKey] = frozenset(),
) -> Stages:
    """`external` objects stay whatever their mark. `by_bgp` has the policies that the intent delivers by BGP."""
    in_the_way = _in_the_way(running, wanted)
    if in_the_way and not adopt:
        raise SrteError(
            f"{name}: configuration that is not ours is in the way: {listing(in_the_way)}.\n"
            "  Change the intent to avoid it, or set adopt (srte_adopt in the playbook) to take it over."
        )
    spare = {ref: entry for ref, entry in without(running, wanted).items() if entry.provides not in external}
    unwanted = [ref for ref, entry in spare.items() if entry.owned or complete or ref in in_the_way]
    _check_names(
        name, (ref for ref in wanted if ref in running and running[ref].owned and running[ref].policy in by_bgp)
    )
    handed_over = _parts_of(by_bgp, without(only(running, unwanted), in_the_way))
    added = {**running, **{ref: entry for ref, entry in wanted.items() if entry.provides and ref not in running}}
    removed = {ref for ref in unwanted if not running[ref].provides}.difference(handed_over)
    surplus = tuple(ref for ref in unwanted if running[ref].provides)
    return Stages(running, added, without({**added, **wanted}, removed), surplus, tuple(handed_over))


def adding_first(name: str, stages: Stages, losing_routes: Set[PolicyKey]) -> Stages:
    """Moves static policies that replace routes into the first commit, which stays even if the playbook dies."""
    if not (keys := losing_routes and losing_routes - policies_in(stages.before)):
        return stages
    _check_names(name, (ref for ref, entry in stages.altered.items() if entry.policy in keys and ref in stages.before))
    early = _parts_of(keys, without(stages.altered, stages.before))
    return replace(stages, added={**stages.added, **only(stages.altered, early)})


def policies_in(config: Config) -> set[PolicyKey]:
    return {key for entry in config.values() if (key := entry.policy)}


def _parts_of(keys: Set[PolicyKey], config: Config) -> list[Ref]:
    """The objects of these policies. Nothing tells whose a named segment list is, so all of those come along."""

    def is_part(entry: Entry) -> bool:
        return entry.resource == "policies" and not entry.provides and (entry.policy is None or entry.policy in keys)

    return [ref for ref, entry in config.items() if is_part(entry)] if keys and keys & policies_in(config) else []


def _check_names(name: str, reused: Iterable[Ref]) -> None:
    if refs := list(reused):
        raise SrteError(
            f"{name}: {listing(refs)} would pass to another policy while one of the two changes its delivery, and "
            "that would take it down.\n  Change the delivery in one run, and the names in the next."
        )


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
