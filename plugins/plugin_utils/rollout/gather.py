"""Reading routers, without a lock and without changing them."""

from collections.abc import Mapping
from contextlib import closing

from ..compiler.importing.sources import Configuration, is_router_id, router_id_in
from ..model.errors import SrteError
from ..platforms import platform_named
from ..platforms.base import Dialect, Overrides, Platform
from ..transport.errors import Unreachable
from ..transport.target import Target
from .fleet import concurrently
from .inventory import Variables, platform_of, reach, router_id_of
from .job import Settings
from .session import NetconfConfiguration, open_session, read_with_prerequisites


def platform_for(name: str, variables: Variables, stated: str | None = None) -> Platform:
    """A host of which nothing is said is a reference headend. One with another vendor's network OS is not."""
    if stated or variables.get("srte_platform") or variables.get("ansible_network_os") not in (None, "default"):
        return platform_of(name, variables, stated)
    return platform_named("reference")


def read_configuration(target: Target, dialect: Dialect) -> str:
    with closing(open_session(target, dialect)) as session:
        return read_with_prerequisites(session)


def gather(
    routers: Mapping[str, Variables], concurrency: int = 100, *, skip_unreachable: bool = False
) -> tuple[list[Configuration], list[str]]:
    """The configurations, and why each router that was skipped could not be reached."""

    def read(name: str) -> Configuration:
        variables = routers[name]
        platform = platform_for(name, variables)
        target, dialect = reach(name, variables, platform, Overrides())
        with closing(open_session(target, dialect)) as session:
            text = read_with_prerequisites(session)
            state = session.state() if isinstance(session, NetconfConfiguration) else None
        router_id = router_id_of(variables) or router_id_in(state or "")
        if router_id and not is_router_id(router_id):
            raise SrteError(f"{name}: srte_router_id is {router_id!r}.\n  Give an ID such as 192.0.2.1.")
        return Configuration(name, platform, dialect, text, router_id)

    answers = concurrently(read, routers, Settings(concurrency=concurrency).concurrency)
    errors = [each for each in answers if isinstance(each, SrteError)]
    if fatal := [str(each) for each in errors if not (skip_unreachable and isinstance(each, Unreachable))]:
        raise SrteError("\n".join(fatal))
    missed = [f"{str(each).splitlines()[0].rstrip('.')}, so it is left out" for each in errors]
    return [each for each in answers if isinstance(each, Configuration)], missed
