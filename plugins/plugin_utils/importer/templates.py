"""Factoring the headends' templates into the fewest that say the same."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from ..model.network import Headend
from ..model.policy import Policy, templates_named
from ..model.template import Template
from .draft import Draft


class Definition(NamedTuple):
    template: Template
    known: bool = True  # False if only a route tells of it


def renumbered(policy: Policy, ids: Mapping[Any, int | None]) -> Policy:
    paths = (path._replace(template=ids.get(path.template, path.template)) for path in policy.paths)
    return policy._replace(paths=tuple(paths))


def attributes_of(template: Template) -> Template:
    """The template without its ID, name and description, so that equal behaviour compares equal."""
    return replace(template, id=0, name=None, description=None, advertise_name=False)


def definition(draft: Draft, number: int) -> Definition:
    return Definition(draft.templates[number], ("template", number) not in draft.only_named)


def factor(drafts: Sequence[Draft]) -> dict[int, Definition]:
    """The network's templates. Afterwards no draft has unnumbered ones, and its policies name the new IDs.

    An ID that a router or a route holds stays, and means in the network what it means on most headends.
    """
    votes: dict[int, Counter[Definition]] = defaultdict(Counter)
    for draft in drafts:
        for number in draft.templates:
            votes[number][definition(draft, number)] += 1
    shared = {number: _favourite(found) for number, found in sorted(votes.items())}
    taken = {number for draft in drafts for number in draft.held_ids}
    free = (number for number in count(1) if number not in taken)
    alike: dict[Template, list[int]] = defaultdict(list)
    for number, (template, known) in shared.items():
        alike[attributes_of(template)] += [number] if known else []
    for draft in drafts:
        _take_words(draft, shared)
        held, ids = draft.held_ids, {}
        for template in draft.unnumbered.values():
            candidates = alike[attributes_of(template)]
            # Naming a template that this router holds would change what the router has, which is more than a mark.
            if held.issuperset(candidates):
                candidates.append(number := next(free))
                shared[number] = Definition(replace(template, id=number))
            ids[template.id] = next(each for each in candidates if each not in held)
        for key, policy in draft.policies.items():
            draft.policies[key] = renumbered(policy, ids) if policy.delivery != "bgp" else policy
        draft.unnumbered = {}
    return dict(sorted(shared.items()))


def worth_writing(shared: Mapping[int, Definition], drafts: Sequence[Draft]) -> dict[int, Definition]:
    """The draft's templates, less those that only held the attributes of a policy that is left out."""
    used = {number for draft in drafts for number in (*draft.templates, *templates_named(draft.policies.values()))}
    return {number: each for number, each in shared.items() if number in used or each.template.name}


def _favourite(votes: Counter[Definition]) -> Definition:
    """Picks among the headends' versions of a template: the commonest attributes, with the fullest name and text."""
    by_attributes = Counter((attributes_of(each.template), each.known) for each in votes.elements())

    def merit(each: Definition) -> tuple[bool, int, bool, int]:
        return (
            each.known,
            by_attributes[attributes_of(each.template), each.known],
            bool(each.template.name),
            votes[each],
        )

    return max(votes, key=merit)


def _take_words(draft: Draft, shared: Mapping[int, Definition]) -> None:
    """Gives a template the shared one's name and description if its platform stores none, so the two stay one."""
    if draft.source is None:
        return
    dialect = draft.source.dialect

    def written(template: Template) -> object:
        return dialect.from_model(Headend(draft.name, "", draft.platform, {template.id: template}))

    for number, own in draft.templates.items():
        common, known = shared[number]
        worded = replace(own, name=common.name, description=common.description)
        if known and definition(draft, number).known and own != common == worded and written(own) == written(common):
            draft.templates[number] = common
