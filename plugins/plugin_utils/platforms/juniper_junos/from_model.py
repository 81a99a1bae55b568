"""A fitted headend as a tree of the Junos configuration."""

from collections.abc import Iterator

from ...dialects.ownership import path_name, template_name
from ...model.network import Headend
from ...model.policy import CandidatePath, DataPlane, Policy, SegmentList
from ...model.route import distinguisher_of
from ...model.template import Bfd, Template
from ...schema.node import EMPTY_VALUE, Tree
from .schema import MAPPING_POLICY


def from_model(headend: Headend) -> Tree:
    static = [(policy, path) for policy in headend.static_policies for path in policy.paths]
    terms = [_term(policy, path, headend) for policy in headend.bgp_policies for path in policy.paths]
    spring = {
        "segment-list": [_segment_list(*named) for policy, path in static for named in named_lists(policy, path)],
        "source-routing-path": [_path(policy, path, headend) for policy, path in static],
        "source-routing-path-template": [_template(*twin) for twin in twins(headend)],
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
    return {
        "sbfd": {} if bfd.seamless else None,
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


def named_lists(policy: Policy, path: CandidatePath) -> list[tuple[str, SegmentList]]:
    name = path_name(policy, path.preference)
    return [(f"{name}-{position}", each) for position, each in enumerate(path.segment_lists, 1)]


def _segment_list(name: str, segment_list: SegmentList) -> Tree:
    hops = [
        {"name": f"hop{position}", "label": segment.label, "srv6-sid": segment.sid}
        for position, segment in enumerate(segment_list.segments, 1)
    ]
    return {"name": name, "srv6": _srv6(segment_list.data_plane), "hop-list": hops}


def _path(policy: Policy, path: CandidatePath, headend: Headend) -> Tree:
    # A static path cannot name a template, so each of its lists carries the template's BFD.
    bfd = None if path.template is None else _bfd(headend.templates[path.template].bfd)
    return {
        "name": path_name(policy, path.preference),
        "srv6": _srv6(_plane(path)),
        "to": policy.endpoint,
        "color": policy.color,
        "binding-sid": policy.binding_sid and policy.binding_sid.value,
        "sr-preference": path.preference,
        "primary": [
            {"name": name, "weight": each.weight, "bfd-liveness-detection": bfd}
            for name, each in named_lists(policy, path)
        ],
    }
