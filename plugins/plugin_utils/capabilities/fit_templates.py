"""Fits templates and NRPs, which several kinds of path may share."""

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import replace
from typing import Any

from ..model.network import Headend
from ..model.policy import nrps_named, templates_named
from ..model.problem import Where
from ..model.template import Nrp, Template
from .checker import Checker
from .features import TEXT_FEATURES, Feature, PathKind

Checkers = Mapping[PathKind, Checker]

_ATTRIBUTES = {*Feature, None} - {*TEXT_FEATURES, Feature.ADVERTISED_NAME}


def fit_templates(stated: Headend, fitted: Headend, checkers: Checkers, general: Checker) -> dict[int, Template]:
    """`fitted` has the policies that are left."""
    named = templates_named(stated.all_policies)
    users: dict[int | None, set[PathKind]] = defaultdict(set)
    for policy in fitted.all_policies:
        for path in policy.paths:
            users[path.template].add(PathKind.of(policy, path))
    templates = {}
    for template in stated.templates.values():
        where = Where().headend(stated.name).template(template.id)
        if concerned := [checkers[kind] for kind in sorted(users[template.id])]:
            templates[template.id] = _template(template, concerned, where)
        elif template.external and (
            template.id in named - stated.preload_templates  # the paths that lost it have their gaps already
            or not general.accepts(Feature.EXTERNAL_TEMPLATE, True, where)
        ):
            continue
        elif holder := _holder(Feature.TEMPLATE, template.id, template.id in named, checkers, general, where):
            templates[template.id] = _template(template, [holder], where)
    return templates


def fit_nrps(stated: Headend, checkers: Checkers, general: Checker) -> dict[int, Nrp]:
    named = nrps_named(stated.all_policies)
    nrps = {}
    for nrp in stated.nrps.values():
        where = Where().headend(stated.name).nrp(nrp.id)
        on_paths = nrp.id in named and any(checker.rules[Feature.NRP].allows(nrp.id) for checker in checkers.values())
        if on_paths or _holder(Feature.NRP, nrp.id, nrp.id in named, checkers, general, where):
            nrps[nrp.id] = nrp if nrp.external else replace(nrp, **general.removals(nrp, where))
    return nrps


def _holder(
    feature: Feature, number: int, named: bool, checkers: Checkers, general: Checker, where: Where
) -> Checker | None:
    """The rules for a template or an NRP that no path uses.

    They are those of BGP paths, since a later route may name it. None if the platform cannot hold it. That is reported
    as a gap, unless it was `named` by paths, which have been reported already.
    """
    candidates = [checker for kind, checker in checkers.items() if kind.delivery == "bgp"] or [general]
    checker = next((each for each in candidates if each.rules[feature].allows(number)), candidates[0])
    if named:
        checker = replace(checker, gaps=[])
    return checker if checker.accepts(feature, number, where) else None


def _template(template: Template, checkers: list[Checker], where: Where) -> Template:
    """A value goes only if none of the kinds of path that use the template can have it."""

    def removals(
        record: Any, place: Where, only: Container[Feature | None] = _ATTRIBUTES, among: list[Checker] = checkers
    ) -> dict[str, Any]:
        each = [checker.removals(record, place, only) for checker in among] or [{}]
        return {field: absent for field, absent in each[0].items() if all(field in other for other in each)}

    over_bgp = [checker for checker in checkers if checker.kind and checker.kind.delivery == "bgp"]
    if template.external:  # its name and description never reach the router's configuration
        return replace(template, **removals(template, where, [Feature.ADVERTISED_NAME], over_bgp))
    # An augment stays in spite of its gap: our own mappings ignore it, and a user's CLI template may write it.
    for member in template.extra:
        checkers[0].accepts(Feature.AUGMENT, member, where, member.rpartition(":")[2])
    return replace(
        template,
        bfd=replace(template.bfd, **removals(template.bfd, where.leaf("bfd"))),
        ifit=replace(template.ifit, **removals(template.ifit, where.leaf("ifit"))),
        **removals(template, where),
        **removals(template, where, TEXT_FEATURES, checkers[:1]),
        **removals(template, where, [Feature.ADVERTISED_NAME], over_bgp),
    )
