"""Asking a router whether its policies are up."""

from collections.abc import Iterable
from contextlib import suppress

from ..dialects.base import Dialect
from ..dialects.state import NothingListed, PolicyState, PolicyStates, StateCommands, StateSubtree, StateUnreadable
from ..model.candidate import PolicyKey
from ..model.policy import Policy
from ..transport.errors import Refused
from .session import ConfigSession, NetconfConfiguration

ABSENT = PolicyState(False, "the router does not list it", paths=frozenset())


def read_states(session: ConfigSession, dialect: Dialect, name: str) -> PolicyStates:
    """Raises StateUnreadable, or the transport's error if the session is lost."""
    try:
        match dialect.state_query:
            case StateCommands() as query:
                return _by_commands(session, query)
            case StateSubtree() as query:
                assert isinstance(session, NetconfConfiguration)
                return query.parse(session.subtree(query))
    except Refused as refusal:
        raise StateUnreadable(" ".join(str(refusal).removeprefix(f"{name}: ").split()).rstrip(".")) from None
    except ValueError as error:
        raise StateUnreadable(f"the answer has a value that we cannot read: {error}") from None
    raise StateUnreadable(f"we know no way to ask this platform over {dialect.transport}")


def states_of(policies: Iterable[Policy], listed: PolicyStates, dialect: Dialect) -> dict[PolicyKey, PolicyState]:
    """With one for each policy that is not listed."""
    query, states = dialect.state_query, {}
    may_omit_bgp = isinstance(query, StateCommands) and not query.lists_bgp
    for policy in policies:
        unlisted = PolicyState(None, "not listed") if may_omit_bgp and policy.delivery == "bgp" else ABSENT
        key = (policy.color, policy.endpoint)
        states[key] = listed.get(key, unlisted)
    return states


def _by_commands(session: ConfigSession, query: StateCommands) -> PolicyStates:
    answers = []
    for command in query.commands:
        with suppress(NothingListed):
            answers.append(query.parse(session.show(command, query.while_editing)))
    if not answers:
        raise NothingListed
    return {key: state for answer in answers for key, state in answer.items()}
