"""Reading routers, without a lock and without changing them."""

from collections.abc import Mapping
from contextlib import closing

from ..device.concurrently import concurrently
from ..device.inventory import Variables, platform_for, reach, router_id_of
from ..device.session import NetconfConfiguration, open_session, read_for_import
from ..dialects.base import Overrides
from ..model.errors import SrteError
from ..transport.errors import Unreachable
from .sources import Configuration, is_router_id, router_id_in


def gather(
    routers: Mapping[str, Variables], concurrency: int = 100, *, skip_unreachable: bool = False
) -> tuple[list[Configuration], list[str]]:
    """The configurations, and why each router that was skipped could not be reached."""

    def read(name: str) -> Configuration:
        variables = routers[name]
        platform = platform_for(name, variables)
        target, dialect = reach(name, variables, platform, Overrides())
        with closing(open_session(target, dialect)) as session:
            text = read_for_import(session, dialect)
            state = session.state() if isinstance(session, NetconfConfiguration) else None
        router_id = router_id_of(variables) or router_id_in(state or "")
        if router_id and not is_router_id(router_id):
            raise SrteError(f"{name}: srte_router_id is {router_id!r}.\n  Give an ID such as 192.0.2.1.")
        return Configuration(name, platform, dialect, text, router_id)

    answers = concurrently(read, routers, concurrency)
    errors = [each for each in answers if isinstance(each, SrteError)]
    if fatal := [str(each) for each in errors if not (skip_unreachable and isinstance(each, Unreachable))]:
        raise SrteError("\n".join(fatal))
    missed = [f"{str(each).splitlines()[0].rstrip('.')}, so it is left out" for each in errors]
    return [each for each in answers if isinstance(each, Configuration)], missed
