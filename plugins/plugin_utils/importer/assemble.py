"""From the sources to the text of an intent that validates, and the list of what it lacks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from ipaddress import IPv4Address
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from ..compiler.plan import compile_intent
from ..dialects.objects import Dependency, provided_by
from ..files import write_file
from ..intent.write import Remarked, comment, to_yaml
from ..model.errors import SrteError
from ..model.network import CodePoints, Distinguishers
from ..model.problem import InvalidIntent, did_you_mean
from ..model.route import Route
from ..platforms import platform_named
from .captures import replay
from .document import controller_tree, document, shared_nrps
from .draft import Draft
from .names import drop_unfit_names
from .routes import add_routes, bind_templates, by_headend, commonest_formula
from .sources import Capture, Configuration, Hints, router_id_in
from .templates import factor, worth_writing
from .trim import side_effects, trim
from .values import drop_unfit_values


class Imported(NamedTuple):
    text: str
    headends: list[str]
    left_out: list[str]  # what the sources hold and the intent does not
    unknown: list[str]  # what the intent holds and the sources did not tell

    @property
    def warnings(self) -> list[str]:
        return [
            *(f"not represented: {each}." for each in self.left_out),
            *(f"to check: {each}" for each in self.unknown),
        ]


def import_intent(sources: Iterable[Configuration | Capture], hints: Hints, missed: Iterable[str] = ()) -> Imported:
    """`missed` tells of sources that could not be read."""
    sources, notes = list(sources), list(missed)
    captured = replay((each for each in sources if isinstance(each, Capture)), hints.code_points, notes)
    drafts = _configured([each for each in sources if isinstance(each, Configuration)], hints, notes)
    stated = list(hints.router_ids.values())
    only_headend = stated[0] if len(stated) == 1 else None
    formula = commonest_formula(captured, only_headend)
    _add_routes(drafts, by_headend(captured, only_headend, formula, notes), formula, hints, notes)
    if not drafts:
        raise SrteError(
            "\n".join([*notes, "The sources hold no headend.\n  Give a router, a configuration, or SR Policy routes."])
        )
    if unknown := sorted({*hints.router_ids, *hints.platforms} - drafts.keys()):
        raise SrteError(f"No source has a headend {unknown[0]}.\n  {did_you_mean(unknown[0], drafts)}")
    headends = [drafts[name] for name in sorted(drafts)]
    _fill_router_ids(headends)
    for draft in headends:
        bind_templates(draft)
        notes += (f"{draft.name}: {loss}" for loss in drop_unfit_names(draft))
    controller = controller_tree(captured, headends, hints, notes) | {"distinguishers": formula} if captured else None
    templates, nrps = factor(headends), shared_nrps(headends, notes)
    while True:
        templates = worth_writing(templates, headends)
        written = document(controller, _code_points(headends, hints.code_points), templates, nrps, headends)
        try:
            plan = compile_intent([_values(written)])
            break
        except InvalidIntent as invalid:
            trim([each for each in invalid.problems if each.severity == "error"], drafts, notes)
    notes += (f"{each.where}: {each.message}" for each in plan.warnings if each.waivable)
    notes += (f"{draft.name}: {loss}" for draft in headends for loss in side_effects(draft, plan))
    left_out = list(dict.fromkeys(notes))
    return Imported(
        _heading(left_out, bool(captured)) + to_yaml(written), sorted(drafts), left_out, [*_unknown(written)]
    )


def save(imported: Imported, path: Path, *, force: bool = False, dry_run: bool = False) -> str:
    """Returns what the file held before."""
    try:
        before = path.read_text("utf-8", "replace") if path.exists() else ""
    except OSError as error:
        raise SrteError(f"{path}: {error.strerror}.\n  Name a file that you can write.") from None
    if before not in ("", imported.text) and not force:
        remedy = "Name another file, or force it (--force; srte_force in the playbook)."
        raise SrteError(f"{path}: it exists and differs, so it may hold your edits.\n  {remedy}")
    write_file(path, imported.text.encode(), dry_run=dry_run)
    return before


def _configured(configurations: Sequence[Configuration], hints: Hints, notes: list[str]) -> dict[str, Draft]:
    drafts: dict[str, Draft] = {}
    for source in configurations:
        if source.name in drafts:
            raise SrteError(f"{source.name}: two sources hold its configuration.\n  Leave one out, or rename its file.")
        recovered, objects = source.recovered, source.parsed.objects
        met = provided_by(objects)
        draft = drafts[source.name] = Draft(
            source.name,
            source.platform.name,
            hints.router_ids.get(source.name) or source.router_id,
            source,
            objects,
            templates={each.id: each for each in recovered.templates if Dependency("template", each.id) in met},
            unnumbered={each.id: each for each in recovered.templates if Dependency("template", each.id) not in met},
            nrps={nrp.id: nrp for nrp in recovered.nrps},
            policies={(each.color, each.endpoint): each for each in recovered.policies + recovered.on_demand_colors},
            metric_preference=recovered.metric_preference,
            srv6_locator=recovered.srv6_locator,
        )
        if not draft.router_id and (found := router_id_in(source.text)):
            draft.router_id = found
            draft.remarks["router-id"] = "The only router-id in its configuration."
        if source.doubtful:
            draft.unknown["platform"] = "its file shows no SR Policy. Check that it is the right file."
        notes += (f"{source.name}: {each}" for each in recovered.skipped)
        notes += drop_unfit_values(draft)
    return drafts


def _add_routes(
    drafts: dict[str, Draft], routes: dict[str, list[Route]], formula: Distinguishers, hints: Hints, notes: list[str]
) -> None:
    names = {router_id: name for name, router_id in hints.router_ids.items()}
    names |= {draft.router_id: name for name, draft in drafts.items() if draft.router_id}
    for router_id, found in routes.items():
        name = names.get(router_id, router_id)
        if name not in drafts:
            platform = hints.platforms.get(name, hints.platform)
            drafts[name] = Draft(name, platform or "reference")
            if not platform:
                drafts[name].unknown["platform"] = "a route does not tell. Write the router's platform."
        drafts[name].router_id, drafts[name].distinguishers = router_id, formula
        notes += (f"{name}: {loss}" for loss in add_routes(drafts[name], found))


def _fill_router_ids(drafts: Sequence[Draft]) -> None:
    """Gives a headend without a router ID a placeholder from 0.0.0.0/8, which nobody takes for a real one."""
    taken = {draft.router_id for draft in drafts}
    placeholders = (text for number in count(1) if (text := str(IPv4Address(number))) not in taken)
    for draft in drafts:
        if not draft.router_id:
            draft.router_id = next(placeholders)
            draft.unknown["router-id"] = "a placeholder. Write its BGP router ID before it gets any route."


def _code_points(drafts: Sequence[Draft], given: CodePoints) -> CodePoints:
    """States the Template ID's type for vendors' routers, as the one under which the capture was decoded."""
    paths = (
        (draft, path)
        for draft in drafts
        for each in draft.policies.values()
        if each.delivery == "bgp"
        for path in each.paths
    )
    sent = map(platform_named, {draft.platform for draft, path in paths if path.template is not None})
    reads = any("template" in each.extensions and not each.is_reference for each in sent)
    return replace(given, stated=given.stated | {"template"}) if reads else given


def _values(written: Any) -> Any:
    if isinstance(written, dict):
        return {key: _values(value) for key, value in written.items()}
    if isinstance(written, list):
        return list(map(_values, written))
    return written.value if isinstance(written, Remarked) else written


def _unknown(written: dict[str, Any]) -> Iterator[str]:
    def within(owner: str, members: dict[str, Any]) -> Iterator[str]:
        for key, value in members.items():
            if isinstance(value, Remarked) and value.unknown:
                yield f"{owner}{key} {value.value}: {value.remark}"
        for template in members.get("templates", ()):
            yield from within(f"{owner}template ", template)

    yield from within("controller: ", written.get("controller", {}))
    yield from within("", written)
    for headend in written["headends"]:
        yield from within(f"{headend['name']}: ", headend)


def _heading(left_out: Sequence[str], has_controller: bool) -> str:
    lines = [comment("Imported by srte.policy. Deploy it with adopt to take over what the routers already hold.")]
    if has_controller:
        lines.append(comment("The controller has no peers yet. Add them when the earlier controller is to step back."))
    else:
        lines.append(comment("It has only static policies. To get those that BGP delivers, add a capture."))
    if left_out:
        lines += [comment(""), comment("Not represented:"), *(comment(f"- {note}.", "  ") for note in left_out)]
    return "\n".join(lines) + "\n\n"
