"""The cross-checks: rules that span more of the intent than YANG can state with a helpful message."""

from collections.abc import Iterator

from ..bgp.code_points import clashes
from ..model.network import Headend, Network
from ..model.policy import CandidatePath, Policy, metric_name
from ..model.problem import Problem, Where, did_you_mean, listing
from ..model.route import distinguisher_of
from ..model.template import Template
from ..platforms import platform_named, platform_names
from ..schema.binding import template_tree
from .delivery import check_policy
from .peers import check_replicas


def cross_check(network: Network) -> Iterator[Problem]:
    for field, message in clashes(network.code_points):
        yield Problem(Where().leaf("code-points", field.replace("_", "-")), message, "Choose a free number.")
    yield from _router_ids(network)
    yield from _distinguishers(network)
    if network.controller:
        yield from check_replicas(network.controller)
    for template in network.templates.values():
        yield from _external(template, Where())
    for headend in network.headends.values():
        yield from _headend(headend, network)


def _router_ids(network: Network) -> Iterator[Problem]:
    owners = {network.controller.router_id: "the controller"} if network.controller else {}
    for replica in network.controller.replicas if network.controller else ():
        name = f"replica {replica.name}"
        if replica.router_id and (owner := owners.setdefault(replica.router_id, name)) != name:
            yield Problem(
                Where().replica(replica.name).leaf("router-id"),
                f"router-id {replica.router_id} is also that of {owner}",
                "Reflectors and headends tell controllers apart by the router ID, so give each its own.",
            )
    for headend in network.headends.values():
        if headend.router_id and (owner := owners.setdefault(headend.router_id, headend.name)) != headend.name:
            yield Problem(
                Where().headend(headend.name).leaf("router-id"),
                f"router-id {headend.router_id} is also that of {owner}",
                "A route finds its headend by the router ID, so give each router its own.",
            )


def _distinguishers(network: Network) -> Iterator[Problem]:
    first: dict[tuple[int, int, str], tuple[Headend, CandidatePath]] = {}
    for headend in network.headends.values():
        for policy in headend.bgp_policies if headend.router_id else ():
            for path in policy.paths:
                distinguisher = distinguisher_of(headend.router_id, path, headend.distinguishers)
                owner, other = first.setdefault((distinguisher, policy.color, policy.endpoint), (headend, path))
                if other is not path and (owner is headend or owner.router_id != headend.router_id):
                    yield Problem(
                        _at(headend, policy, path).leaf("distinguisher"),
                        f"distinguisher {distinguisher} is also that of {_at(owner, policy, other)}",
                        f"BGP would take the two for one route and keep only one. {_remedy(headend, path, other)}",
                        cause="distinguishers clash",
                    )


def _remedy(headend: Headend, path: CandidatePath, other: CandidatePath) -> str:
    """Suggests the other formula only if a derived distinguisher is involved, as it changes no stated one."""
    if headend.distinguishers == "xor" and None in (path.distinguisher, other.distinguisher):
        return "State another distinguisher here, or set distinguishers: hashed on the controller."
    return "State another distinguisher here."


def _external(template: Template, owner: Where) -> Iterator[Problem]:
    if not template.external:
        return
    bare = template_tree(Template(template.id, template.name, template.description))
    for member, value in template_tree(template).items():
        if value != bare.get(member):
            name = member.rpartition(":")[2]
            yield Problem(
                owner.template(template.id).leaf(member),
                f"an external template cannot have {name}",
                f"The router's operator defines it, so this would never be written. Remove {name}, or remove external.",
            )


def _headend(headend: Headend, network: Network) -> Iterator[Problem]:
    where = Where().headend(headend.name)
    if headend.platform and headend.platform not in platform_names():
        remedy = did_you_mean(headend.platform, platform_names())
        yield Problem(where.leaf("platform"), f"there is no platform {headend.platform}", remedy)
    for number in sorted(headend.preload_templates - headend.templates.keys()):
        remedy = _defined_templates(headend, network)
        yield Problem(where.entry("preload-templates", number), f"template {number} is not defined", remedy)
    for number in sorted(headend.preload_nrps - headend.nrps.keys()):
        yield Problem(where.entry("preload-nrps", number), f"NRP {number} is not defined", _defined_nrps(network))
    for template in headend.templates.values():
        if template is not network.templates.get(template.id):
            yield from _external(template, where)
    yield from _delivery(headend, network)
    yield from _binding_sids(headend)
    breaks_ties = headend.platform not in platform_names() or platform_named(headend.platform).breaks_ties_by_metric
    # With a topology the metric is filled in, or else that step says why not.
    needs_metrics = breaks_ties and network.topology is None
    for policy in headend.all_policies:
        yield from check_policy(policy, where)
        preferred = headend.metric_preference.of(policy.color) if needs_metrics else None
        for path in policy.paths:
            yield from _references(headend, policy, path, network)
            yield from _segment_lists(headend, policy, path, preferred)
        yield from _standby(headend, policy)


def _delivery(headend: Headend, network: Network) -> Iterator[Problem]:
    if not (policies := headend.bgp_policies):
        return
    where = Where().headend(headend.name)
    if network.controller is None:
        remedy = "Add a controller with its asn and router-id, or set delivery: static."
        yield Problem(where.policy(policies[0]), "the policy is delivered by BGP, but there is no controller", remedy)
    elif (peers := network.controller.peers) and not any(peer.serves(headend.name) for peer in peers):
        remedy = f"Add {headend.name} to the headends of a peer."
        yield Problem(where, "no peer serves this headend, so its routes reach nobody", remedy, "warning")


def _binding_sids(headend: Headend) -> Iterator[Problem]:
    first: dict[int | str, Policy] = {}
    for policy in headend.policies:
        if not policy.binding_sid or (value := policy.binding_sid.value) is None:
            continue
        if (other := first.setdefault(value, policy)) is not policy:
            yield Problem(
                Where().headend(headend.name).policy(policy).leaf("binding-sid"),
                f"binding-sid {value} is also that of {other}",
                "A binding SID steers into one policy. Give each its own.",
                cause="binding SIDs clash",
            )


def _references(headend: Headend, policy: Policy, path: CandidatePath, network: Network) -> Iterator[Problem]:
    if path.template is not None and path.template not in headend.templates:
        yield Problem(
            _at(headend, policy, path).leaf("template"),
            f"template {path.template} is not defined",
            f"The router would ignore it and run this path without protection. {_defined_templates(headend, network)}",
        )
    if path.nrp is not None and path.nrp not in headend.nrps:
        yield Problem(
            _at(headend, policy, path).leaf("nrp"),
            f"NRP {path.nrp} is not defined",
            f"The path would run outside its partition. {_defined_nrps(network)}",
        )


def _defined_templates(headend: Headend, network: Network) -> str:
    templates = {**network.templates, **headend.templates}
    return f"Defined here: {listing(templates[number] for number in sorted(templates))}."


def _defined_nrps(network: Network) -> str:
    return f"Defined here: {listing(network.nrps.values())}."


def _segment_lists(headend: Headend, policy: Policy, path: CandidatePath, preferred: int | None) -> Iterator[Problem]:
    def at(position: int) -> Where:
        return _at(headend, policy, path).segment_list(position)

    for position, segment_list in enumerate(path.segment_lists):
        segments = segment_list.segments
        if len({segment.data_plane for segment in segments}) > 1:
            remedy = "A headend holds such a list invalid. Use only labels, or only SRv6 SIDs."
            yield Problem(at(position).leaf("segments"), "the list mixes SR-MPLS and SRv6 segments", remedy)
        if segment_list.bli and len(segment_list.bli) != len(segments):
            message = f"bli has {len(segment_list.bli)} values for {len(segments)} segments"
            yield Problem(at(position).leaf("bli"), message, "Give one BLI for each segment, or one shared-bli.")
        if preferred is not None and segment_list.metric(preferred) is None:
            name = metric_name(preferred)
            message = f"the list has no {name} metric, which this headend prefers"
            remedy = f"The policy's metric would be unknown or too low in BGP's tie-break. Add {name} to its metrics."
            yield Problem(at(position), message, remedy, "warning")


def _standby(headend: Headend, policy: Policy) -> Iterator[Problem]:
    if policy.delivery == "on-demand":  # a controller may send the other path of its policies
        return
    if len(policy.paths) != 1 or (number := policy.paths[0].template) not in headend.templates:
        return
    if number is not None and headend.templates[number].hot_standby:
        yield Problem(
            _at(headend, policy, policy.paths[0]).leaf("template"),
            f"template {headend.templates[number]} asks for hot-standby, but the policy has no backup path",
            "Add a candidate path with a lower preference, or use a template without hot-standby.",
            "warning",
        )


def _at(headend: Headend, policy: Policy, path: CandidatePath) -> Where:
    return Where().headend(headend.name).policy(policy).path(path)
