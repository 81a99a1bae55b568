"""Running a resource module's task."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..controller.client import ControllerClient
from ..device.inventory import Variables, reach, router_id_of, should_save
from ..device.prerequisites import check_release
from ..device.session import read_configuration
from ..dialects.base import Dialect, Overrides
from ..dialects.netconf import XmlDialect
from ..dialects.objects import Config, Parsed, Resource
from ..dialects.releases import Release
from ..model.errors import SrteError
from ..model.problem import listing
from ..rollout.controller_publisher import ControllerPublisher
from ..rollout.controllers import Controllers
from ..rollout.job import Job, RolloutOptions
from ..rollout.publisher import Publisher
from ..rollout.stages import differing, without
from ..rollout.transaction import Rollout
from ..transport.errors import Unreachable
from .base import ResourceHandler, Task
from .metric_preference import MetricPreferenceHandler
from .numbered import NrpHandler, TemplateHandler
from .on_demand_colors import OnDemandColorHandler
from .policies import PolicyHandler

HANDLERS: dict[Resource, type[ResourceHandler]] = {
    "templates": TemplateHandler,
    "nrps": NrpHandler,
    "metric-preference": MetricPreferenceHandler,
    "policies": PolicyHandler,
    "on-demand-colors": OnDemandColorHandler,
}


@dataclass
class Outcome:
    values: dict[str, Any]  # the module's return values
    warnings: list[str] = field(default_factory=list)


def run(
    task: Task,
    variables: Variables,
    controller: Controllers | ControllerClient | None = None,
    overrides: Overrides | None = None,
    *,
    check: bool = False,
    diff: bool = False,
) -> Outcome:
    _check_options(task)
    overrides = overrides or Overrides()
    target, dialect = reach(task.host, variables, task.platform, overrides)
    dialect = dialect.for_release(Release(task.release))
    blank = HANDLERS[task.resource](task, dialect, dialect.assemble({}))
    blank.report(task.platform.release_gaps(blank.headend(release=task.release)))
    unsupported = blank.why_unsupported()
    if unsupported and task.state not in ("deleted", "gathered", "parsed"):
        raise SrteError(f"{task.host}: {unsupported}")
    if task.state == "rendered":
        wanted = blank.wanted()
        check_release(task.host, dialect, wanted)
        outcome = Outcome({"changed": False, "rendered": _commands(dialect, dialect.render(wanted))})
    elif task.state == "parsed":
        text = task.running_config or ""
        outcome = _read(task, _dialect_of(task, text, overrides), text)
    elif task.state == "gathered":
        outcome = _read(task, dialect, read_configuration(target, dialect))
    else:
        _ = blank.given  # a typing error needs no router
        settings = RolloutOptions(check, diff, task.adopt, remove_unverified=True, refuse_in_use=True, max_removal=100)
        change = _Change(task, dialect)
        router_id, save = router_id_of(variables), should_save(task.host, variables)
        job = Job(target, dialect, change.wanted, complete=True, router_id=router_id, save=save)
        outcome = change.run(job, controller, settings)
    outcome.warnings += blank.warnings
    outcome.warnings += [f"{task.host}: {unsupported}"] if unsupported else []
    return outcome


def _check_options(task: Task) -> None:
    if task.state in ("merged", "replaced", "overridden", "rendered") and not task.config:
        remedy = "To remove all that is ours, use state deleted." if task.state != "rendered" else "Add it."
        raise SrteError(f"{task.host}: state {task.state} needs config, and not an empty one.\n  {remedy}")
    if task.state in ("gathered", "parsed") and task.config is not None:
        raise SrteError(f"{task.host}: state {task.state} takes no config.\n  Remove it.")
    if (task.state == "parsed") != (task.running_config is not None):
        raise SrteError(f"{task.host}: state parsed and running_config belong together.\n  Give both, or neither.")


def _dialect_of(task: Task, text: str, overrides: Overrides) -> Dialect:
    platform, is_xml = task.platform, text.lstrip("\ufeff \t\r\n").startswith("<")
    for transport in platform.transports:
        if is_xml == (transport == "netconf") or not text.strip():
            return platform.dialect(transport, overrides)
    raise SrteError(
        f"{task.host}: running_config is {'' if is_xml else 'not '}XML, and {platform.name} has no such form.\n"
        "  Set platform to that of the router which it came from."
    )


def _read(task: Task, dialect: Dialect, text: str) -> Outcome:
    try:
        handler = HANDLERS[task.resource](task, dialect, dialect.parse(text))
        values = {"changed": False, task.state: handler.shown(handler.items), **handler.context()}
    except SrteError as error:
        raise SrteError(f"{task.host}: {error}") from None
    return Outcome(values, [f"{task.host}: not shown: {each}." for each in handler.recovered.skipped])


def _commands(dialect: Dialect, text: str) -> list[str]:
    """A command each, or the one XML document."""
    return text.splitlines() if dialect.transport == "cli" or not text else [text]


class _Change:
    def __init__(self, task: Task, dialect: Dialect) -> None:
        self._task, self._dialect = task, dialect
        self._handler = self._handler_of(dialect.assemble({}))
        self._before = self._handler.items
        self._refusal: SrteError | None = None

    def wanted(self, running: Parsed) -> Config:
        self._handler = self._handler_of(running)
        self._before = self._handler_of(running).items  # the other handler may renumber templates as it works
        try:
            return self._handler.wanted()
        except SrteError as error:
            self._refusal = error
            raise

    def run(self, job: Job, controller: Controllers | ControllerClient | None, settings: RolloutOptions) -> Outcome:
        publisher = ControllerPublisher(controller, None, settings) if controller else Publisher()
        warnings: list[str] = []
        rollout = Rollout([job], publisher, settings, warn=warnings.append).run()
        router, handler = rollout.headends[job.name], self._handler
        if self._refusal:  # nothing was sent, so it is bad input like any other, with its list of problems
            raise self._refusal
        if router.unreachable:
            raise Unreachable(router.error or "")
        warnings += (*rollout.warnings, *router.warnings, *handler.warnings)
        values: dict[str, Any] = {"changed": router.outcome in ("changed", "unknown")}
        if router.error or router.kept:
            error = router.error or f"{job.name}: {', '.join(router.kept)} could not be removed."
            return Outcome(values | {"failed": True, "msg": f"{error}\nOutcome: {router.outcome}."}, warnings)
        warnings += () if controller else self._unchecked_removals(without(router.before, router.after))
        after = self._before
        if differing(router.before, router.after):
            # The objects alone no longer show why the model could not hold one of the others.
            found = self._handler_of(self._dialect.assemble(router.after)).items
            listed = self._before.keys() | handler.given.keys()
            shows_all = not isinstance(handler, PolicyHandler)
            after = {key: tree for key, tree in found.items() if key in listed or shows_all}
        values |= {"before": handler.shown(self._before), "after": handler.shown(after)}
        return Outcome(values | {"commands": _commands(self._dialect, router.commands), "diff": router.diff}, warnings)

    def _unchecked_removals(self, removed: Config) -> Iterator[str]:
        reports_routes = isinstance(self._dialect, XmlDialect) and self._dialect.state_paths
        if not reports_routes and (refs := [ref for ref, entry in removed.items() if entry.provides]):
            yield (
                f"{self._task.host}: nothing shows whether a BGP route relies on {listing(refs)}, which this task"
                " removes. To have that checked, name the controller in controller_state."
            )

    def _handler_of(self, parsed: Parsed) -> ResourceHandler:
        return HANDLERS[self._task.resource](self._task, self._dialect, parsed)
