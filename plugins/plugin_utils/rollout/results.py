"""What a rollout tells of each router."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from ..dialects.objects import Config
from ..dialects.state import PolicyStates
from ..model.errors import SrteError
from ..transport.errors import Unreachable
from .job import RolloutOptions
from .publisher import Publisher
from .router import RouterTransaction
from .stages import differing, only, without

Outcome = Literal["changed", "unchanged", "rolled back", "unknown"]


@dataclass
class RouterResult:
    outcome: Outcome
    error: str | None = None
    unreachable: bool = False
    before: Config = field(default_factory=dict)
    after: Config = field(default_factory=dict)
    commands: str = ""  # the whole change as one edit
    diff: list[dict[str, str]] = field(default_factory=list)
    routes: dict[str, Any] | None = None
    kept: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    backup: Path | None = None
    down: PolicyStates | None = None  # as the router says; None if it was not asked, or did not tell


@dataclass
class RolloutResult:
    headends: dict[str, RouterResult]
    error: str | None = None  # why the whole transaction failed
    digest: str | None = None
    controller: tuple[str, ...] = ()  # changes to its settings
    warnings: list[str] = field(default_factory=list)


def result_of(
    router: RouterTransaction, publisher: Publisher, settings: RolloutOptions, failure: SrteError | None
) -> RouterResult:
    dialect, before = router.job.dialect, router.stages.before
    after = router.current
    if settings.check and not failure and not router.error:
        after = without(
            router.stages.altered, {*router.stages.surplus, *router.stages.handed_over} - router.kept.keys()
        )
    changed = differing(before, after)
    routes = publisher.diffs.get(router.name)
    result = RouterResult(
        _outcome(router, publisher, bool(changed), failed=bool(failure)),
        str(error) if (error := router.error or failure or publisher.errors.get(router.name)) else None,
        isinstance(router.error, Unreachable) and not router.touched,
        before,
        after,
        dialect.diff(before, after) if changed else "",
        kept=[str(ref) for ref in router.kept],
        warnings=[*router.notes, *(f"{router.name}: {ref} stays: {why}." for ref, why in router.kept.items())],
    )
    if routes is not None and not failure:
        result.routes = {
            "announced": len(routes.announced),
            "withdrawn": len(routes.withdrawn),
            "sent": publisher.sent.get(router.name, False),
            "installed": publisher.installed.get(router.name, "not observed"),
        }
    if settings.diff and changed:
        shown = (dialect.render(part) if (part := only(config, changed)) else "" for config in (before, after))
        result.diff.append(_diff(f"{router.name}: configuration", *shown))
    if settings.diff and routes and not failure:
        result.diff.append(_diff(f"{router.name}: BGP routes", *routes.texts(publisher.code_points)))
    return result


def _outcome(router: RouterTransaction, publisher: Publisher, differs: bool, *, failed: bool) -> Outcome:
    routes = publisher.changes(router.name)
    if router.in_doubt or (routes and publisher.in_doubt):
        return "unknown"
    if not failed:
        return "changed" if differs or routes else "unchanged"
    if set(differing(router.stages.before, router.current)) - router.kept.keys():
        return "changed"  # the way back was refused
    return "rolled back" if router.touched or (routes and publisher.published) else "unchanged"


def _diff(title: str, before: str, after: str) -> dict[str, str]:
    return {"before_header": title, "after_header": title, "before": before, "after": after}
