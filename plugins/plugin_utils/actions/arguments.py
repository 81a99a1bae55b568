"""The arguments of a task that runs once, from what each of its hosts says."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ansible.errors import AnsibleError, AnsibleUndefinedVariable
from ansible.executor.module_common import _get_action_arg_defaults

from ..model.errors import SrteError
from .dispatch import Dispatch
from .templating import OMITTED, Resolver, plain

Arguments = dict[str, Any]

CONTROLLER_OPTIONS = ("controller_state", "controller_host", "controller_command", "controller_replicas")
_KEYWORDS = ("check_mode", "loop")  # Ansible resolves these for the one host that runs the task


@dataclass
class Combined:
    shared: Arguments
    own: dict[str, Arguments]  # by the name of each host that takes part
    unresolved: list[str]  # the hosts that do not take part, and whose intent is not known


class HostArguments:
    def __init__(self, dispatch: Dispatch, action: str, templar: Any, task_vars: Mapping[str, Any]) -> None:
        self._dispatch = dispatch
        self._action = action
        self._templar = templar
        self._resolver = Resolver(templar)
        self._loop = {name: task_vars[name] for name in dispatch.loop_names if name in task_vars}
        self._batch = {*task_vars["ansible_play_batch"], *dispatch.reached}
        self._written = dict(dispatch.task.args)
        self._spread = [self._written.pop(key) for key in ("_raw_params", "_variable_params") if key in self._written]

    def combine(
        self, options: Collection[str], per_router: Collection[str], validate: Callable[[Arguments], Arguments]
    ) -> Combined | None:
        """None if `when` is false for every host. Nothing has been contacted when this raises."""
        hosts = {plain(name): host for name, host in self._dispatch.reached.items() if self._takes_part(host)}
        if not hosts:
            return None
        self._check_keywords(hosts)
        first = next(iter(hosts))
        intent, unresolved = self._merged_intent(hosts) if "intent" in options else (None, [])
        own: dict[str, Arguments] = {}
        said: Arguments | None = None
        checked: Arguments = {}
        for name, host in hosts.items():
            with _naming(name):
                previous, said = said, self._arguments(host, options)
                if said != previous:  # validation copies all it is given, so it gets only a stand-in for the intent
                    checked = validate(said if intent is None else said | {"intent": "merged"})
            own[name] = checked
            for option in options:
                if option not in per_router and checked[option] != own[first][option]:
                    raise _differs(self._called(option), (first, own[first][option]), (name, checked[option]))
        return Combined(own[first] | {"intent": intent}, own, unresolved)

    def _takes_part(self, host: Any) -> bool:
        with _naming(host.name):
            dispatch = self._dispatch
            return host.name not in dispatch.skipped and dispatch.holds(dispatch.task.when, host, self._loop)

    def _check_keywords(self, hosts: Mapping[str, Any]) -> None:
        for keyword in _KEYWORDS:
            template, values = getattr(self._dispatch.task, keyword), []
            for name, host in hosts.items():
                with _naming(name):
                    values.append((name, self._resolver.resolve(template, self._dispatch.variables(host))))
                if values[-1][1] != values[0][1]:
                    raise _differs(f"The task's {keyword}", values[0], values[-1])

    def _merged_intent(self, hosts: Mapping[str, Any]) -> tuple[list[Any] | None, list[str]]:
        """Hosts that do not take part count too. Otherwise --limit would remove what their files give the others."""
        first = next(iter(hosts.values()))
        with _naming(first.name):
            controller = self._controller(first)
        sources: dict[object, Any] = {}
        unresolved, named = [], False
        for host in self._dispatch.play_hosts():
            with _naming(host.name):
                try:
                    if host.name not in hosts and self._controller(host) not in (controller, [None, None]):
                        continue  # it belongs to another network
                    said = self._intent(host)
                except AnsibleError as error:
                    if host.name in hosts or not _is_undefined(error):
                        raise
                    unresolved.append(host.name)  # it may need a set_fact that this host has not run
                    continue
            if said is OMITTED or said is None:
                unresolved += [] if host.name in self._batch else [host.name]
                continue
            named = True
            for source in said if isinstance(said, list) else [said]:
                if isinstance(source, str):
                    sources[source] = source
                elif id(source) not in sources and source not in sources.values():
                    sources[id(source)] = source
        if not named:
            self._value("intent", first)  # a playbook's own message for a missing variable is the best one
            return None, []
        return list(sources.values()), unresolved

    def _intent(self, host: Any) -> Any:
        """The playbooks require srte_intent, but one host need not have it if others do."""
        written, variables = self._written.get("intent"), self._variables(host)
        if isinstance(written, str) and re.fullmatch(r"\{\{ *srte_intent *(\| *mandatory(\([^)]*\))? *)?\}\}", written):
            return self._resolver.resolve(variables.get("srte_intent"), variables)
        return self._value("intent", host)

    def _controller(self, host: Any) -> list[Any]:
        values = (self._value(option, host) for option in ("controller_state", "controller_host"))
        return [None if value is OMITTED else value or None for value in values]

    def _arguments(self, host: Any, options: Collection[str]) -> Arguments:
        names = {name for layer in self._layers(host) for name in layer} | {*CONTROLLER_OPTIONS} & {*options}
        if "intent" in options:
            names.discard("intent")
        return {name: value for name in sorted(names) if (value := self._value(name, host)) is not OMITTED}

    def _value(self, option: str, host: Any) -> Any:
        variables, value = self._variables(host), OMITTED
        for layer in self._layers(host):
            if option in layer and (value := self._resolver.resolve(layer[option], variables)) is not OMITTED:
                break
        if option in CONTROLLER_OPTIONS and (value is OMITTED or not value):
            value = self._resolver.resolve(variables.get(f"srte_{option}"), variables) or OMITTED
        return value

    def _layers(self, host: Any) -> Iterator[Mapping[str, Any]]:
        """Where a task's arguments come from, the strongest first."""
        yield self._written
        for template in self._spread:  # as in `srte.policy.deploy: "{{ options }}"`
            if not isinstance(layer := self._resolver.resolve(template, self._variables(host)), dict):
                if layer is OMITTED:
                    continue
                raise AnsibleError(f"The arguments of {self._action} must be a map.")
            yield layer
        if any(self._dispatch.task.module_defaults or ()):
            engine = self._templar.copy_with_new_env(available_variables=self._variables(host))._engine
            yield _get_action_arg_defaults(self._action, self._dispatch.task, engine)

    def _variables(self, host: Any) -> Mapping[str, Any]:
        variables = self._dispatch.variables(host)
        return variables | self._loop if self._loop else variables

    def _called(self, option: str) -> str:
        """How an error names the option: with the variable that it comes from, if that can be told."""
        written = self._written.get(option)
        if isinstance(written, str) and (variable := re.match(r"\{\{\s*([A-Za-z_]\w*)\s*[|}]", written)):
            return f"{variable[1]} (the option {option})"
        if written is None and option in CONTROLLER_OPTIONS:
            return f"srte_{option} (the option {option})"
        return f"The option {option}"


def _differs(what: str, one: tuple[str, Any], other: tuple[str, Any]) -> SrteError:
    numbers = all(isinstance(value, int | float) for _, value in (one, other))  # text may have come from Vault
    values = f": {one[1]} and {other[1]}" if numbers else ""
    return SrteError(
        f"{what} differs between {one[0]} and {other[0]}{values}.\n"
        "  It counts for the whole run. Give all hosts the same value, or run them in separate plays."
    )


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__


def _is_undefined(error: AnsibleError) -> bool:
    return "builtin.mandatory" in str(error) or any(
        isinstance(each, AnsibleUndefinedVariable) for each in _causes(error)
    )


@contextmanager
def _naming(host: str) -> Iterator[None]:
    """Puts the host's name into an error. Ansible shows it under the host that runs the task, which may be another."""
    try:
        yield
    except AnsibleError as error:
        raise SrteError(f"{host}: {error}") from None
