"""What a headend's policies rely on, and its operator must provide."""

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


def missing_prerequisites(
    session: ConfigSession, dialect: Dialect, headend: Headend, running: Parsed
) -> list[str] | None:
    """None if they cannot be read. `running` is what the session has read already, which on a command line is all."""
    if isinstance(dialect, XmlDialect) and dialect.model.relies_on and headend.policies:
        try:
            running = dialect.parse(read_with_prerequisites(session))
        except Refused:  # the account may see only what it is to configure
            return None
    return dialect.model.missing_prerequisites(running, headend) if headend.policies else []
