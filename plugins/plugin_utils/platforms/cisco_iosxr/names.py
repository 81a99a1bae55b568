"""The names of our policies, and the empty segment lists that mark what cannot carry a mark itself.

Routers store these names, so they can never change. A segment list that no path uses has no effect on forwarding.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ...dialects.ownership import PREFIX, Marks, Names, name_in_intent, named, number_in, stem_of
from ...model.policy import Policy

LONGEST_NAME = 59
MARKS = Marks(LONGEST_NAME)
RANKING_MARK = f"{PREFIX}metric-preference"

_COLOR_MARK = f"{PREFIX}on-demand-"
_POLICY_MARK = "-policy-"
_PLAIN_NAME = re.compile(rf"[A-Za-z0-9_][A-Za-z0-9_.:-]{{0,{LONGEST_NAME - 1}}}")


def policy_names(policies: tuple[Policy, ...]) -> list[tuple[Policy, Names]]:
    """A policy with a dynamic path may have no segment list to show that it is ours, so it gets `policy_mark`.

    Its name then needs no prefix, and adopting it keeps the operator's.
    """
    prefixed = list(named(policies, LONGEST_NAME))
    taken = {name for _, names in prefixed for name in names}
    bearers = Counter(policy.name for policy in policies)

    def as_stated(name: str, names: Names) -> Names:
        is_usable = bearers[name] == 1 and name not in taken and _PLAIN_NAME.fullmatch(name)
        return names._replace(policy=name if is_usable else names.stem)

    return [(each, as_stated(each.name or "", names) if _is_dynamic(each) else names) for each, names in prefixed]


def intent_name(policy: Policy, on_router: str) -> str | None:
    """The name from which `policy_names` gives the one on the router, as far as there is one."""
    if not _is_dynamic(policy):
        return name_in_intent(on_router)
    is_derived = on_router == stem_of(policy.color, policy.endpoint, LONGEST_NAME)
    return on_router if on_router.isascii() and not is_derived else None


def marks_of(policies: Iterable[tuple[Policy, Names]], on_demand_colors: Iterable[Policy]) -> Iterator[str]:
    yield from (color_mark(each.color) for each in on_demand_colors)
    for policy, names in policies:
        if _is_dynamic(policy) and names.policy != names.stem:
            yield policy_mark(policy.color, policy.endpoint, names.policy)


def color_mark(color: int) -> str:
    return f"{_COLOR_MARK}{color}"


def color_marked_by(name: str) -> int | None:
    return number_in(name.removeprefix(_COLOR_MARK), least=1) if name.startswith(_COLOR_MARK) else None


def policy_mark(color: int, endpoint: str, name: str) -> str:
    """Such as srte-100-192.0.2.2-policy-GOLD."""
    return f"{stem_of(color, endpoint, LONGEST_NAME)}{_POLICY_MARK}{name}"


def is_policy_mark(name: str) -> bool:
    stem, _, policy = name.partition(_POLICY_MARK)
    return bool(_PLAIN_NAME.fullmatch(policy)) and MARKS.is_our_list(f"{stem}-1-1", "mpls")


def _is_dynamic(policy: Policy) -> bool:
    return any(path.dynamic for path in policy.paths)
