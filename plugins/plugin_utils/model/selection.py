"""What a headend makes of one policy's candidate paths: RFC 9256, with the template, metric, NRP and BLI drafts."""

from collections.abc import Container, Iterable, Mapping, Set
from typing import Literal, NamedTuple

from .candidate import DEFAULT_PRIORITY, Candidate, deciding_criterion, rank
from .network import Headend
from .policy import BindingSid, SegmentList
from .template import Template
from .validity import Sid, failure_of, flaw_of

Role = Literal["active", "standby", "inactive", "invalid"]
State = Literal["up", "down", "dropping"]
ListKey = tuple[int, int]  # within a policy: the preference of the path, and the position of the list in it


class ListOutcome(NamedTuple):
    segment_list: SegmentList
    fault: str | None  # why it is invalid
    bfd_session: bool

    @property
    def valid(self) -> bool:
        return self.fault is None

    @property
    def weight(self) -> int:
        return 1 if self.segment_list.weight is None else self.segment_list.weight

    @property
    def bli(self) -> tuple[int | None, ...]:
        """The BLI that packets carry for each segment, in travel order."""
        written = self.segment_list
        if len(written.bli) == len(written.segments):
            return written.bli
        return (written.shared_bli,) * len(written.segments)


class PathOutcome(NamedTuple):
    candidate: Candidate
    role: Role
    valid: bool  # an active path that is not valid drops the traffic
    why: str
    template: Template | None  # the one in effect: None if the path names none, or one that the headend lacks
    lists: tuple[ListOutcome, ...]

    @property
    def preference(self) -> int:
        return self.candidate.path.preference

    @property
    def nrp(self) -> int | None:
        return self.candidate.path.nrp

    def shares(self) -> tuple[float, ...]:
        """Each list's fraction of the traffic while this path is active (RFC 9256, section 2.11)."""
        total = sum(each.weight for each in self.lists if each.valid)
        return tuple(each.weight / total if each.valid else 0.0 for each in self.lists)


class PolicyOutcome(NamedTuple):
    color: int
    endpoint: str
    paths: tuple[PathOutcome, ...]  # best first
    binding_sid: Sid | None  # the one that is bound, which may not be the one that was asked for
    metric_type: int | None

    def __str__(self) -> str:
        return f"color {self.color} to {self.endpoint}" if self.endpoint else f"on-demand color {self.color}"

    @property
    def active(self) -> PathOutcome | None:
        return next((path for path in self.paths if path.role == "active"), None)

    @property
    def standby(self) -> PathOutcome | None:
        return next((path for path in self.paths if path.role == "standby"), None)

    @property
    def state(self) -> State:
        if (active := self.active) is None:
            return "down"
        return "up" if active.valid else "dropping"

    @property
    def name(self) -> str | None:
        return next((path.candidate.policy_name for path in self.paths if path.candidate.policy_name), None)

    @property
    def priority(self) -> int:
        """The configured priority, or else the lowest signalled one that is not the default (section 2.12)."""
        stated = [(path.candidate.origin, path.candidate.priority) for path in self.paths]
        configured = [value for origin, value in stated if value is not None and origin == "configuration"]
        signalled = [value for _, value in stated if value is not None and value != DEFAULT_PRIORITY]
        return min(configured or signalled, default=DEFAULT_PRIORITY)

    @property
    def list_metrics(self) -> tuple[int | None, ...]:
        """The value of the preferred type for each valid list of the active path."""
        active = self.active
        if active is None or not active.valid or self.metric_type is None:
            return ()
        return tuple(each.segment_list.metric(self.metric_type) for each in active.lists if each.valid)

    @property
    def metric(self) -> int | None:
        """The largest of those values, as the metric draft has it. None is unknown, which is not 0."""
        return max((value for value in self.list_metrics if value is not None), default=None)


def select(
    candidates: Iterable[Candidate], headend: Headend, failed: Set[Sid] = frozenset(), taken: Container[Sid] = ()
) -> PolicyOutcome:
    """Judge the paths of one policy, of which there is at least one.

    `headend` gives the templates, the NRPs and the metric preference. `taken` holds other policies' binding SIDs.
    """
    ranked = sorted(candidates, key=rank, reverse=True)
    paths = _with_roles([_judged(candidate, headend, failed, taken) for candidate in ranked])
    # The binding SID of a policy is that of its active path, if it is free (section 6.2).
    wanted = next((path.candidate.binding_sid for path in paths if path.role == "active"), None)
    bound = wanted.value if wanted and wanted.value is not None and wanted.value not in taken else None
    color, endpoint = ranked[0].policy_key
    return PolicyOutcome(color, endpoint, paths, bound, headend.metric_preference.of(color))


def with_faults(outcome: PolicyOutcome, faults: Mapping[ListKey, str]) -> PolicyOutcome:
    """The policy once the headend has found these lists to be invalid too."""
    if not faults or outcome.state != "up":
        return outcome
    paths = []
    for path in outcome.paths:
        if path.valid:
            lists = [
                each._replace(fault=fault) if each.valid and (fault := faults.get((path.preference, at))) else each
                for at, each in enumerate(path.lists)
            ]
            why = _list_fault(lists) if lists else None
            role: Role = "invalid" if why else "inactive"
            path = PathOutcome(path.candidate, role, not why, why or "", path.template, tuple(lists))
        paths.append(path)
    after = outcome._replace(paths=_with_roles(paths))
    return after if after.active else after._replace(binding_sid=None)


def _judged(candidate: Candidate, headend: Headend, failed: Set[Sid], taken: Container[Sid]) -> PathOutcome:
    """Validates one path by itself. A valid one is inactive until selection picks it."""
    path = candidate.path
    # The template draft: a path whose template is not found is used as if it named none.
    template = None if path.template is None else headend.templates.get(path.template)
    watched = bool(template and template.bfd.seamless)
    # draft-ietf-idr-sr-policy-nrp: a list is invalid where the NRP's resources are absent, and here they are.
    no_nrp = f"NRP {path.nrp} is not configured" if path.nrp is not None and path.nrp not in headend.nrps else None
    lists = []
    for segment_list in path.segment_lists:
        flaw = flaw_of(segment_list)
        lists.append(
            ListOutcome(segment_list, flaw or no_nrp or failure_of(segment_list, failed), watched and not flaw)
        )
    # Whoever computes a dynamic path knows whether there is one. We do not, so it counts as valid.
    fault = (no_nrp if path.dynamic else _list_fault(lists)) or _binding_fault(candidate.binding_sid, taken)
    return PathOutcome(candidate, "invalid" if fault else "inactive", not fault, fault or "", template, tuple(lists))


def _list_fault(lists: list[ListOutcome]) -> str | None:
    if any(each.valid for each in lists):
        return None
    faults = dict.fromkeys(each.fault for each in lists if each.fault)
    return f"no segment list is valid: {'; '.join(faults)}" if faults else "it has no segment list"


def _binding_fault(binding_sid: BindingSid | None, taken: Container[Sid]) -> str | None:
    """Specified-BSID-only (RFC 9256, section 6.2.3)."""
    if binding_sid is None or not binding_sid.specified_only:
        return None
    if binding_sid.value is None:
        return "it is specified-BSID-only and has no binding SID"
    if binding_sid.value in taken:
        return f"it is specified-BSID-only and another policy holds {binding_sid.value}"
    return None


def _with_roles(paths: list[PathOutcome]) -> tuple[PathOutcome, ...]:
    valid = [position for position, path in enumerate(paths) if path.valid]
    if not valid:
        return _with_drop(paths)
    best, *others = valid
    active = paths[best]
    why = "the best valid path" if others else "the only valid path"
    if active.candidate.path.dynamic:
        why = "the best path, as long as a result is found for it" if others else "the only path"
    paths[best] = active._replace(role="active", why=why)
    # The backup is the next best valid path (RFC 9256, section 9.3).
    if others and active.template and active.template.hot_standby:
        backup = others.pop(0)
        why = f"the next best, kept ready by hot-standby in template {active.template}"
        paths[backup] = paths[backup]._replace(role="standby", why=why)
    for position in others:
        criterion = deciding_criterion(active.candidate, paths[position].candidate)
        why = f"the active path wins on {criterion}"
        if position == others[0] and active.template and active.template.external:
            why += f", and external template {active.template} may keep it ready as the standby"
        paths[position] = paths[position]._replace(why=why)
    return tuple(paths)


def _with_drop(paths: list[PathOutcome]) -> tuple[PathOutcome, ...]:
    """With no valid path, the best one that is drop-upon-invalid becomes active (RFC 9830, section 2.4.2)."""
    for position, path in enumerate(paths):
        if path.candidate.binding_sid and path.candidate.binding_sid.drop_upon_invalid:
            paths[position] = path._replace(role="active", why=f"drop-upon-invalid drops the traffic, as {path.why}")
            break
    return tuple(paths)
