"""A fitted headend as a tree of the Junos configuration."""

from collections.abc import Iterator

from ...dialects.objects import MARK
from ...dialects.ownership import PREFIX, path_name, template_name
from ...model.network import Headend
from ...model.objective import Objective
from ...model.policy import CandidatePath, DataPlane, Policy, SegmentList
from ...model.route import distinguisher_of
from ...model.template import Bfd, Template
from ...schema.node import EMPTY_VALUE, Tree
from .compute_profiles import needs_profile, profile_tree, via_list_tree
from .hops import hop_tree, needs_translation
from .schema import MAPPING_POLICY, PCC

ON_DEMAND_PREFIX = f"{PREFIX}color-"


def from_model(headend: Headend) -> Tree:
    static = [(policy, path) for policy in headend.static_policies for path in policy.paths]
    terms = [_term(policy, path, headend) for policy in headend.bgp_policies for path in policy.paths]
    spring = {
        "segment-list": [
            *(_segment_list(*named) for policy, path in static for named in named_lists(policy, path)),
            *(via_list_tree(name, objective) for name, objective in profiles(headend) if objective.via),
        ],
        "compute-profile": [profile_tree(*named) for named in profiles(headend)],
        "source-routing-path": [
            _path(policy, path, secondary, headend)
            for policy in headend.static_policies
            for path, secondary in with_secondaries(policy)
        ],
        "source-routing-path-template": [
            *(_template(*twin) for twin in twins(headend)),
            *(_on_demand_template(color, headend) for color in headend.on_demand_colors),
        ],
        "source-routing-path-template-map": {"policy": [MAPPING_POLICY] if terms else []},
    }
    return {
        "configuration": {
            "policy-options": {"policy-statement": [{"name": MAPPING_POLICY, "term": terms}]},
            "protocols": {"source-packet-routing": spring},
        }
    }


def _plane(path: CandidatePath) -> DataPlane:
    return path.data_plane


def _srv6(plane: DataPlane) -> object:
    return EMPTY_VALUE if plane == "srv6" else None


def _bfd(bfd: Bfd) -> Tree | None:
    if bfd.seamless is False:
        return None
    discriminator = {"remote-discriminator": bfd.remote_discriminator, "apply-macro": [{"name": MARK}]}
    return {
        "sbfd": (discriminator if bfd.remote_discriminator else {}) if bfd.seamless else None,
        "minimum-interval": bfd.min_tx_interval or bfd.min_rx_interval,
        "multiplier": bfd.detect_multiplier,
    }


def twin_name(template_id: int, plane: DataPlane) -> str:
    return template_name(template_id) + ("-srv6" if plane == "srv6" else "")


def twins(headend: Headend) -> Iterator[tuple[Template, DataPlane]]:
    """A Junos template serves one data plane, so one that SRv6 routes name is written twice."""
    over_srv6 = {path.template for policy in headend.bgp_policies for path in policy.paths if _plane(path) == "srv6"}
    for template in headend.templates.values():
        yield template, "mpls"
        if template.id in over_srv6:
            yield template, "srv6"


def _template(template: Template, plane: DataPlane) -> Tree:
    return {"name": twin_name(template.id, plane), "bfd-liveness-detection": _bfd(template.bfd), "srv6": _srv6(plane)}


def _term(policy: Policy, path: CandidatePath, headend: Headend) -> Tree:
    """It is named for the route's NLRI, and so lives exactly as long as the route.

    A path without a template has one too. Gaining or losing a template is then a change to the term, made under
    the confirm timer, and never an addition or a pruning.
    """
    distinguisher = distinguisher_of(headend.router_id, path, headend.distinguishers)
    match = {
        "tunnel-source": "bgp",
        "color": policy.color,
        "dest": policy.endpoint,
        "route-distinguisher": distinguisher,
    }
    then: Tree = {"next": "policy"}
    if path.template is not None:
        then = {"source-routing-path-template": twin_name(path.template, _plane(path)), "accept": EMPTY_VALUE}
    return {"name": path_name(policy, distinguisher), "from": {"source-routing-path": match}, "then": then}


def name_of(policy: Policy, path: CandidatePath) -> str:
    """The name of a configured path, and of its compute profile."""
    on_demand = policy.delivery == "on-demand"
    return f"{ON_DEMAND_PREFIX}{policy.color}" if on_demand else path_name(policy, path.preference)


def named_lists(policy: Policy, path: CandidatePath) -> list[tuple[str, SegmentList]]:
    name = path_name(policy, path.preference)
    return [(f"{name}-{position}", each) for position, each in enumerate(path.segment_lists, 1)]


def profiles(headend: Headend) -> Iterator[tuple[str, Objective]]:
    for policy in headend.all_policies:
        for path in policy.paths:
            if path.dynamic and needs_profile(path.dynamic):
                yield name_of(policy, path), path.dynamic


def with_secondaries(policy: Policy) -> Iterator[tuple[CandidatePath, CandidatePath | None]]:
    """Each path that is a source-routing-path, with the path that is written inside it as its secondary."""
    for path, below in zip(policy.paths, (*policy.paths[1:], None), strict=True):
        if not path.secondary:
            yield path, below if below and below.secondary else None


def computed_names(policy: Policy, path: CandidatePath) -> tuple[str, str | None]:
    """The names of a dynamic path's primary or secondary, and of its profile if it needs one.

    The first changes when the profile goes, because the CLI has no keyword by which to delete only a profile's name.
    """
    name = name_of(policy, path)
    return (name, name) if path.dynamic and needs_profile(path.dynamic) else (f"{name}-0", None)


def _segment_list(name: str, segment_list: SegmentList) -> Tree:
    return {
        "name": name,
        "srv6": _srv6(segment_list.data_plane),
        "auto-translate": {} if needs_translation(segment_list.segments) else None,
        "hop-list": [hop_tree(*numbered) for numbered in enumerate(segment_list.segments, 1)],
    }


def _bfd_of(path: CandidatePath, headend: Headend) -> Tree | None:
    return None if path.template is None else _bfd(headend.templates[path.template].bfd)


def _delegation(path: CandidatePath) -> str | None:
    return PCC if path.dynamic and path.dynamic.pce else None


def _members(policy: Policy, path: CandidatePath, bfd: Tree | None) -> list[Tree]:
    """The entries of `primary` or `secondary`."""
    if path.dynamic:
        name, profile = computed_names(policy, path)
        return [{"name": name, "bfd-liveness-detection": bfd, "compute": {"compute-profile-name": profile}}]
    return [
        {"name": name, "bfd-liveness-detection": bfd} | ({"weight": each.weight} if each.weight else {})
        for name, each in named_lists(policy, path)
    ]


def _path(policy: Policy, path: CandidatePath, secondary: CandidatePath | None, headend: Headend) -> Tree:
    # A static path cannot name a template, so each of its lists carries the template's BFD.
    return {
        "name": name_of(policy, path),
        "srv6": _srv6(_plane(path)),
        "to": policy.endpoint,
        "from": policy.source_address,
        "color": policy.color,
        "binding-sid": policy.binding_sid and policy.binding_sid.value,
        "sr-preference": path.preference,
        "lsp-external-controller": _delegation(path),
        "primary": _members(policy, path, _bfd_of(path, headend)),
        "secondary": secondary and _members(policy, secondary, _bfd_of(secondary, headend)),
    }


def _on_demand_template(color: Policy, headend: Headend) -> Tree:
    (path,) = color.paths
    name, profile = computed_names(color, path)
    return {
        "name": name_of(color, path),
        "sr-preference": path.preference,
        "lsp-external-controller": _delegation(path),
        "primary": [{"name": name, "compute": {"compute-profile-name": profile}}],
        "bfd-liveness-detection": _bfd_of(path, headend),
        "srv6": _srv6(_plane(path)),
    }
