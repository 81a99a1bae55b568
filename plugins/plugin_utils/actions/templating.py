"""One task's templates, resolved for many hosts."""

import re
from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any

OMITTED = object()

_MISSING = object()
_REMEMBERED = 8  # results of one template: enough for groups whose hosts alternate
_TEMPLATE = re.compile(r"\{[{%]|^#jinja2:")
# What can read a variable without naming it in the text. The lookups file and env do not.
_INDIRECT = re.compile(
    r"\b(lookup|query|q)\b(?!\(\s*.(ansible\.builtin\.)?(file|env)['\"])|\b(vars|include|import|extends)\b|^#"
)


class Resolver:
    """Resolves a template again only for a host whose variables could change the result.

    An intent in group_vars may hold thousands of policies, and is the same for hundreds of hosts.
    """

    def __init__(self, templar: Any) -> None:
        self._templar = templar
        self._known: dict[int, deque[tuple[Any, dict[str, Any], Any]]] = {}

    def resolve(self, template: Any, variables: Mapping[str, Any]) -> Any:
        """As plain data, or OMITTED. Hosts may be given the same object, so it must not be changed."""
        if isinstance(template, int | float | None):
            return plain(template)
        known = self._known.setdefault(id(template), deque(maxlen=_REMEMBERED))
        for _, inputs, result in known:
            if all(_same(variables.get(name, _MISSING), value) for name, value in inputs.items()):
                return result
        templar = self._templar.copy_with_new_env(available_variables=variables)
        result = plain(templar.template({"value": template})).get("value", OMITTED)
        if (read := _inputs(template, variables)) is not None:
            known.appendleft((template, read, result))  # holding the template keeps its id from being used again
        return result


def plain(value: Any) -> Any:
    """From ansible-core 2.19, values are tagged and lazy subclasses. The core gets only built-in types."""
    if isinstance(value, Mapping):
        return {plain(key): plain(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, str):
        return str.__str__(value)
    return int(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _same(one: Any, other: Any) -> bool:
    return one is other or (type(one) is type(other) and isinstance(one, str | int | list | dict) and one == other)


def _inputs(template: Any, variables: Mapping[str, Any]) -> dict[str, Any] | None:
    """Every variable that the template may read, directly or through another. None if its text does not tell."""
    inputs: dict[str, Any] = {}
    pending = [template]
    while pending:
        for leaf in _leaves(pending.pop()):
            if isinstance(leaf, str) and _TEMPLATE.search(leaf):
                if _INDIRECT.search(leaf):
                    return None
                for word in set(re.findall(r"\w+", leaf)) - inputs.keys():
                    inputs[word] = variables.get(word, _MISSING)
                    if word in variables and word != "hostvars":  # which is one object for all hosts
                        pending.append(variables[word])
            elif not isinstance(leaf, str | int | float | None):  # such as a Vault value, which may hide a template
                return None
    return inputs


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict | list | tuple):
        for member in value.values() if isinstance(value, dict) else value:
            yield from _leaves(member)
    else:
        yield value
