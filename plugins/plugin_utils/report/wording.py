"""The phrases that the tables and the HTML page share."""

from ..model.impact import Effect, Impact, Way
from ..model.next_hop import NextHop
from ..model.objective import UNSPECIFIED, Objective
from ..model.policy import Policy, Segment, metric_name
from ..model.selection import ListOutcome, PathOutcome, PolicyOutcome
from ..model.template import Bfd, Ifit, Nrp, Template

_EXTERNAL = "external (defined on the router)"
_EFFECTS: dict[Effect, str] = {
    "blackholed": "blackholed, unnoticed without BFD",
    "outside-nrp": "out of its NRP",
    "over-bounds": "over a bound",
}


def attributes(template: Template) -> list[str]:
    """What a template sets. A switch that is turned off is named, as it differs from one that is left alone."""
    phrases = (
        _EXTERNAL if template.external else "",
        _switch("hot-standby", template.hot_standby),
        _bfd(template.bfd),
        _switch("traffic statistics", template.traffic_statistics),
        _ifit(template.ifit),
        *(f"{member} {value}" for member, value in template.extra.items()),
    )
    return [phrase for phrase in phrases if phrase]


def nrp_attributes(nrp: Nrp | None) -> list[str]:
    return [_EXTERNAL] if nrp and nrp.external else []


def _switch(name: str, value: bool | None) -> str:
    return {True: name, False: f"no {name}", None: ""}[value]


def _bfd(bfd: Bfd) -> str:
    timers = _words(
        bfd.min_tx_interval and f"{bfd.min_tx_interval} ms",
        bfd.detect_multiplier and f"x {bfd.detect_multiplier}",
        bfd.min_rx_interval and f"(rx {bfd.min_rx_interval} ms)",
        bfd.remote_discriminator and f"to discriminator {bfd.remote_discriminator}",
    )
    return _words(_switch("seamless BFD", bfd.seamless) or (timers and "BFD timers"), timers)


def _ifit(ifit: Ifit) -> str:
    measured = " and ".join(filter(None, (_switch("loss", ifit.loss), _switch("delay", ifit.delay))))
    settings = _words(measured, ifit.mode, ifit.interval and f"every {ifit.interval} s")
    return settings and f"IFIT {settings}"


def _words(*words: object) -> str:
    return " ".join(str(word) for word in words if word)


def segment_details(segment: Segment) -> str:
    """All that a segment says beside its label or SID. It is empty for most."""
    shown = str(segment)
    details = [] if segment.type in "AB" else [f"type {segment.type}"]
    for field, value in zip(Segment._fields[3:], segment[3:], strict=True):
        if value is not None and value is not False and value != shown and field != "structure":
            details.append(field.replace("_", " ") + ("" if value is True else f" {value}"))
    if structure := segment.structure:
        details.append(f"behavior {structure.behavior}, structure {'/'.join(map(str, structure[1:]))}")
    return ", ".join(details)


def chain(outcome: ListOutcome) -> str:
    hops = zip(outcome.segment_list.segments, outcome.bli, strict=True)
    return " > ".join(
        _words(str(segment), segment.micro_sid and "[micro-SID]", bli is not None and f"[BLI {bli}]")
        for segment, bli in hops
    )


def settings(policy: Policy) -> list[str]:
    """What a static policy states beside its paths and its binding SID."""
    phrases = (
        policy.source_address and f"source address {policy.source_address}",
        policy.srv6_locator and f"locator {policy.srv6_locator}",
        policy.binding_sid_behavior and f"binding SID behavior {policy.binding_sid_behavior}",
        policy.encapsulation_mode and f"encapsulation mode {policy.encapsulation_mode}",
        policy.mtu and f"MTU {policy.mtu}",
        policy.pce_report and "reported to the PCE",
    )
    return [str(phrase) for phrase in phrases if phrase]


def computed_elsewhere(objective: Objective, preferred: int | None) -> str:
    """`preferred` is the headend's metric preference for the color."""
    who = "the PCE" if objective.pce else "the headend"
    return f"computed elsewhere, by {who}: {', '.join(constraints(objective, preferred))}"


def computed(objective: Objective) -> str:
    return f"computed: {', '.join(constraints(objective, None))}"


def way(way: Way, outcome: ListOutcome) -> str:
    """Such as "crosses pe1 > p1|p2 > pe2", where packets take either p1 or p2."""
    nodes = " > ".join("|".join(hop) for hop in way.nodes)
    if way.broken:
        return f"gets as far as {nodes}" + (
            f"; broken, and the headend does not notice: {way.broken}" if outcome.valid else ""
        )
    worst = (
        f"{name} unknown" if value is None else f"{name} {value}{' us' if name == 'min-delay' else ''}"
        for name, value in way.worst.items()
    )
    phrases = (
        f"{'now crosses' if way.rerouted else 'crosses'} {nodes}",
        way.obstacle,
        way.worst and f"worst case {', '.join(worst)}",
    )
    return "; ".join(str(phrase) for phrase in phrases if phrase)


def impact(impact: Impact) -> list[str]:
    """What the policy's state does not tell."""
    harms = [f"{_EFFECTS[effect]}: {why}" for effect, why in impact.harms if effect in _EFFECTS]
    return [*harms, f"unproven: {impact.doubt}"] if impact.doubt else harms


def constraints(objective: Objective, preferred: int | None) -> list[str]:
    """What is minimized, and then each constraint."""
    minimized = objective.minimized(None if preferred is None else metric_name(preferred))
    disjoint = objective.disjoint
    sets = {
        "include-any": objective.include_any,
        "include-all": objective.include_all,
        "exclude-any": objective.exclude_any,
        "not over nodes": objective.exclude_nodes,
        "not over SRLGs": objective.exclude_srlgs,
        "via": objective.via,
    }
    phrases = (
        "its default metric" if minimized == UNSPECIFIED else f"least {minimized}",
        objective.data_plane == "srv6" and "SRv6",
        objective.algorithm is not None and f"algorithm {objective.algorithm}",
        objective.margin and f"margin {objective.margin}",
        objective.max_segments and f"at most {objective.max_segments} segments",
        *(f"{metric} at most {value}{' us' if metric == 'min-delay' else ''}" for metric, value in objective.bounds),
        *(f"{name} {' '.join(map(str, members))}" for name, members in sets.items() if members),
        disjoint and disjoint.group is None and f"{disjoint.type}-disjoint from preference {disjoint.preference}",
        disjoint and disjoint.group is not None and f"{disjoint.type}-disjoint in group {disjoint.group}",
        objective.anycast_sid_inclusion and "anycast SIDs preferred",
    )
    return [str(phrase) for phrase in phrases if phrase]


def list_notes(path: PathOutcome) -> list[str]:
    """A line for each of the path's segment lists."""
    return [_list_note(each, share) for each, share in zip(path.lists, path.shares(), strict=True)]


def _list_note(outcome: ListOutcome, share: float) -> str:
    notes = [f"weight {outcome.weight} ({share:.0%})" if outcome.valid else f"invalid: {outcome.fault}"]
    notes += (f"{metric_name(metric.type)} {metric.value}" for metric in outcome.segment_list.metrics)
    if outcome.bfd_session:
        notes.append("BFD session" if outcome.valid else "BFD session down")
    return ", ".join(notes)


def metric(policy: PolicyOutcome) -> str:
    """The policy's metric and where it comes from."""
    if policy.metric_type is None:
        return "no metric type is preferred"
    name, values = metric_name(policy.metric_type), policy.list_metrics
    known = [str(value) for value in values if value is not None]
    if policy.state == "up" and policy.active and policy.active.candidate.path.dynamic:
        return f"{name} metric unknown, as the path is computed elsewhere"
    if not known:
        return f"{name} metric unknown, as {'no active list has it' if values else 'no path carries traffic'}"
    source = f", the largest of {', '.join(known)}" if len(known) > 1 else ""
    lacking = f"; only {len(known)} of {len(values)} lists give it" if len(known) < len(values) else ""
    return f"{name} metric {policy.metric}{source}{lacking}"


def next_hop(hop: NextHop) -> str:
    if hop.policy is None:
        return "no policy of this color ends there"
    return metric(hop.policy) if hop.up else f"its policy is {hop.policy.state}"
