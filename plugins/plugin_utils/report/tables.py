"""What each headend will do, as text: a table for each policy in a terminal, and whole lines for grep in a pipe."""

from collections.abc import Iterator

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..model.impact import PolicyView
from ..model.network import Headend
from ..model.next_hop import Choice
from ..model.policy import Policy
from ..model.selection import PathOutcome, PolicyOutcome
from . import wording
from .explanation import Explanation, stated_policies

_STYLES = {
    "up": "green",
    "active": "green",
    "standby": "yellow",
    "inactive": "dim",
    "invalid": "red",
    "down": "red",
    "dropping": "red",
}


def print_explanation(console: Console, explanation: Explanation) -> None:
    headend = explanation.headend
    title = f"{headend.name} ({headend.router_id}, {headend.platform})"
    title += "" if headend.send_names else ", names not sent in BGP"
    title += "" if explanation.policies or explanation.on_demand_colors else ": no policies"
    stated = stated_policies(headend)
    policies = [
        (each, stated[each.color, each.endpoint], explanation.views.get((each.color, each.endpoint)))
        for each in explanation.policies + explanation.on_demand_colors
    ]
    if not console.is_terminal:  # rich would also take minutes over a carrier's intent
        lines = (line for each in policies for line in _lines(headend, *each))
        print(title, *lines, sep="\n", file=console.file)
        return
    console.rule(Text(title, "bold"), align="left")
    for policy, written, view in policies:
        state = (_state(policy), _STYLES[policy.state])
        console.print(Text.assemble((_title(policy), "bold"), ": ", state, _facts(policy, written)))
        for warning in wording.impact(view.impact) if view else ():
            console.print(Text(warning, "bold red"))
        console.print(_table(headend, policy, view))


def print_choice(console: Console, choice: Choice) -> None:
    console.print(Text.assemble("Best next hop: ", (choice.best or "undecided", "bold"), f": {choice.why}."))
    for hop in choice.next_hops:
        console.print(Text(f"  {hop.address}: {wording.next_hop(hop)}"))


def _lines(headend: Headend, policy: PolicyOutcome, written: Policy, view: PolicyView | None) -> Iterator[str]:
    yield f"  {_title(policy)}: {_state(policy)}{_facts(policy, written)}"
    yield from (f"    {warning}" for warning in (wording.impact(view.impact) if view else ()))
    for path in policy.paths:
        yield f"    preference {path.preference}{_path_name(path)}: {path.role}; {path.why}"
        for heading, phrases in _in_effect(headend, path):
            yield f"      {heading}: {', '.join(phrases)}" if phrases else f"      {heading}"
        if view and (objective := view.objectives.get(path.preference)):
            yield f"      {wording.computed(objective)}"
        for each, note, way in zip(path.lists, wording.list_notes(path), _ways(path, view), strict=True):
            yield f"      {wording.chain(each)}: {note}"
            if way:
                yield f"        {way}"
        if dynamic := path.candidate.path.dynamic:
            yield f"      {wording.computed_elsewhere(dynamic, policy.metric_type)}"


def _table(headend: Headend, policy: PolicyOutcome, view: PolicyView | None) -> Table:
    table = Table(box=box.ROUNDED, border_style="dim", show_lines=True)
    table.add_column("Path", max_width=26, overflow="fold")
    table.add_column("Segment lists", overflow="fold")
    table.add_column("In effect", overflow="fold")
    for path in policy.paths:
        role = Text.assemble(
            (f"{path.preference} {path.role}", f"bold {_STYLES[path.role]}"),
            _path_name(path),
            (f"\n{path.why}", "dim"),
        )
        lists = [
            Text.assemble(
                (wording.chain(each), "cyan" if each.valid else "red"), (f"\n  {note}", "dim"), way and f"\n  {way}"
            )
            for each, note, way in zip(path.lists, wording.list_notes(path), _ways(path, view), strict=True)
        ]
        if view and (objective := view.objectives.get(path.preference)):
            lists.append(Text(wording.computed(objective), "dim"))
        if dynamic := path.candidate.path.dynamic:
            lists.append(Text(wording.computed_elsewhere(dynamic, policy.metric_type), "cyan"))
        in_effect = ("\n  ".join((heading, *phrases)) for heading, phrases in _in_effect(headend, path))
        table.add_row(role, Text("\n").join(lists), Text("\n".join(in_effect) or "-"))
    return table


def _ways(path: PathOutcome, view: PolicyView | None) -> Iterator[str]:
    """One for each list. It is empty without a topology."""
    for position, each in enumerate(path.lists):
        way = view.ways.get((path.preference, position)) if view else None
        yield wording.way(way, each) if way else ""


def _title(policy: PolicyOutcome) -> str:
    return f"{policy}{_named(policy.name)}"


def _named(name: str | None) -> str:
    return f" ({name})" if name else ""


def _path_name(path: PathOutcome) -> str:
    written = path.candidate.path
    return _named(", ".join(filter(None, (written.name, "secondary" if written.secondary else None))))


def _state(policy: PolicyOutcome) -> str:
    return policy.state if policy.endpoint else "a policy for each next hop of this color's routes"


def _facts(policy: PolicyOutcome, written: Policy) -> str:
    facts = (
        written.delivery == "static" and "static",
        *wording.settings(written),
        policy.binding_sid is not None and f"binding SID {policy.binding_sid}",
        policy.metric_type is not None and wording.metric(policy),
    )
    return "".join(f"; {fact}" for fact in facts if fact)


def _in_effect(headend: Headend, path: PathOutcome) -> Iterator[tuple[str, list[str]]]:
    if path.template:
        yield f"template {path.template}", wording.attributes(path.template)
    elif (named := path.candidate.path.template) is not None:
        yield f"template {named}", ["not configured, so it is ignored"]
    if path.nrp is not None:
        yield f"NRP {headend.nrps.get(path.nrp, path.nrp)}", wording.nrp_attributes(headend.nrps.get(path.nrp))
