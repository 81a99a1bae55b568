"""What a headend's policies rely on, and its operator must provide."""

from typing import NamedTuple

from ..dialects.base import Dialect
from ..dialects.netconf import XmlDialect
from ..dialects.objects import Config, Parsed, external_dependencies, provided_by
from ..model.errors import SrteError
from ..model.network import Headend
from ..model.problem import listing
from ..transport.errors import Refused
from .session import ConfigSession, read_with_prerequisites


def missing_external(headend: Headend, running: Config) -> list[str]:
    missing = sorted(external_dependencies(headend) - provided_by(running))
    return [f"{'NRP' if kind == 'nrp' else kind} {number}" for kind, number in missing]


def check_external(headend: Headend, running: Config) -> None:
    """Unlike other prerequisites this is an error, because a headend ignores an ID that it lacks without a word."""
    if missing := missing_external(headend, running):
        raise SrteError(
            f"{headend.name}: the router lacks {listing(missing)}, which the intent calls external.\n"
            "  Have its operator define it first, or define it in the intent."
        )


def check_release(name: str, dialect: Dialect, writing: Config) -> None:
    if lacks := dialect.release_lacks(writing):
        lines = "".join(f"\n  - {each}" for each in lacks)
        raise SrteError(f"{name}: the router's release lacks:{lines}\n  Do without that, or upgrade the router.")


class Prerequisites(NamedTuple):
    missing: list[str]
    warnings: list[str]  # of those that the router's release gives no way to read


def prerequisites_in(running: Parsed, dialect: Dialect, headend: Headend) -> Prerequisites:
    model = dialect.model
    unread = dialect.unreadable(model.relies_on) if isinstance(dialect, XmlDialect) else []
    checks = (model.checks_at.get(path, model.missing_prerequisites) for path in unread)
    unchecked = dict.fromkeys(each for check in checks for each in check(running, headend))
    missing = [each for each in model.missing_prerequisites(running, headend) if each not in unchecked]
    if not unchecked:
        return Prerequisites(missing, [])
    lines = "".join(f"\n  - {each}" for each in unchecked)
    warning = (
        f"{headend.name} announces no YANG for these prerequisites, so they could not be read. Check them by hand:"
    )
    return Prerequisites(missing, [warning + lines])


def release_warnings(name: str, dialect: Dialect) -> list[str]:
    contradiction = dialect.release.contradiction(dialect.model.history)
    return [f"{name}: {contradiction}"] if contradiction else []


def read_prerequisites(
    session: ConfigSession, dialect: Dialect, headend: Headend, running: Parsed
) -> Prerequisites | None:
    """None if they cannot be read. `running` is what the session has read already, which on a command line is all."""
    if isinstance(dialect, XmlDialect) and dialect.model.relies_on and headend.all_policies:
        try:
            running = dialect.parse(read_with_prerequisites(session))
        except Refused:  # the account may see only what it is to configure
            return None
    return prerequisites_in(running, dialect, headend) if headend.all_policies else Prerequisites([], [])
