"""Leaves out what has a value that an intent cannot hold, where validation could not tell whose value it is.

That is so for a policy's color, and for what policies share: a template, an NRP, or the headend's locator.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from ..intent.scalars import Misfit, leaf_reader
from ..model.policy import Policy, nrps_named, templates_named
from ..schema import binding
from ..schema.compile import NETWORK, network_schema
from ..schema.node import Tree
from .draft import Draft

_TEMPLATE, _NRP, _HEADEND = "templates/template", "nrps/nrp", "headends/headend"
_POLICY = f"{_HEADEND}/policies/policy"
_NO_WORDS = {"name": None, "description": None}  # an unfit one goes by itself, and its object stays


def drop_unfit_values(draft: Draft) -> Iterator[str]:
    """Yields a note for each thing that is dropped. It must run before the headends' templates are numbered."""
    held = draft.templates | draft.unnumbered
    templates = {key: _misfits(_TEMPLATE, binding.template_tree(each) | _NO_WORDS) for key, each in held.items()}
    nrps = {key: _misfits(_NRP, {"id": key}) for key in draft.nrps}
    locator = _misfits(_HEADEND, {"srv6-locator": draft.srv6_locator})

    def reasons(policy: Policy) -> Iterator[str]:
        yield from _misfits(_POLICY, {"color": policy.color})
        yield from (each for number in sorted(templates_named([policy])) for each in templates.get(number, ()))
        yield from (f"NRP {each}" for number in nrps_named([policy]) for each in nrps.get(number, ()))
        if locator and not policy.srv6_locator and any(path.data_plane == "srv6" for path in policy.paths):
            yield from locator

    named = templates_named(draft.policies.values())
    for key, policy in list(draft.policies.items()):
        if found := "; ".join(dict.fromkeys(reasons(policy))):
            del draft.policies[key]
            yield f"{draft.name}, {policy}: the policy is left out: {found}"
    unused = named - templates_named(draft.policies.values())
    for number, misfits in templates.items():
        if misfits and (number in draft.templates or number not in named):
            label = number if number in draft.templates else held[number].name or "without a name"
            yield f"{draft.name}: template {label} is left out: {'; '.join(misfits)}"
        if misfits:
            draft.templates.pop(number, None)
        if misfits or (number in unused and not held[number].name):
            draft.unnumbered.pop(number, None)
    for number, misfits in nrps.items():
        if misfits:
            del draft.nrps[number]
            yield f"{draft.name}: NRP {number} is left out: {misfits[0]}"
    if locator:
        draft.srv6_locator = None
    yield from _drop_unfit_colors(draft)


def _drop_unfit_colors(draft: Draft) -> Iterator[str]:
    by_color = dict(draft.metric_preference.by_color)
    for color in list(by_color):
        for misfit in _misfits(_POLICY, {"color": color}):
            del by_color[color]
            yield f"{draft.name}: a metric preference is left out: {misfit}"
    draft.metric_preference = replace(draft.metric_preference, by_color=by_color)


def _misfits(path: str, tree: Tree) -> list[str]:
    """What the leaves at `path` in an intent would say to the values in `tree`."""
    found = []
    for member, value in tree.items():
        if isinstance(value, dict):
            found += _misfits(f"{path}/{member}", value)
        elif value is not None and (read := _reader(f"{path}/{member}")):
            try:
                read(value)
            except Misfit as misfit:
                found.append(f"{member} {misfit.message}")
    return found


@cache
def _reader(path: str) -> Callable[[Any], object] | None:
    """None for what is no leaf of our own schema, such as a user's addition to a template."""
    try:
        node = network_schema().at(f"{NETWORK}/{path}")
    except KeyError:
        return None
    return leaf_reader(node) if node.kind == "leaf" else None
