"""Which hosts a task that runs only once is really for.

Ansible gives such a task to the first host, judges `when` for that host alone, and tells the plugin nothing of the
others. Only its strategy knows which hosts have reached the task: an include, a rescue or `end_role` may have led some
elsewhere. There is no public way to ask it, so this file uses its internals. If they change,
no `Dispatch` is made, and the modules that contact routers refuse to run.
"""

import copy
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import Any

from ansible.errors import AnsibleError
from ansible.template import Templar

Variables = dict[str, Any]

_latest: dict[str, "Dispatch"] = {}  # by play. It is filled before the worker is forked, so the worker has it too.


@dataclass
class Dispatch:
    task: Any  # as it was written, with its templates unresolved
    play: Any  # the copy that this batch runs. The task's own does not know which hosts have failed or ended.
    strategy: Any
    play_context: Any
    reached: dict[str, Any]  # the hosts of this batch that have come to the task
    earlier: set[str]  # those that came to such a task in this play's earlier batches
    skipped: set[str] = field(default_factory=set)
    _variables: dict[str, Variables] = field(default_factory=dict)

    def variables(self, host: Any) -> Variables:
        """As the task would see them on that host."""
        if host.name not in self._variables:
            strategy, play = self.strategy, self.play
            found = self._manager.get_vars(
                play=play, host=host, task=self.task, _hosts=strategy._hosts_cache, _hosts_all=strategy._hosts_cache_all
            )
            strategy.add_tqm_variables(found, play=play)
            search_path = dict.fromkeys([*self.task.get_search_path(), strategy._loader.get_basedir()])
            self._variables[host.name] = found | {"ansible_search_path": list(search_path)}
        return self._variables[host.name]

    @cached_property
    def _manager(self) -> Any:
        """Ansible's variable manager, but it parses the play's vars_files once, and not again for every host."""
        original = self.strategy._variable_manager
        manager, loader = object.__new__(type(original)), copy.copy(original._loader)
        loader.load_from_file = cache(original._loader.load_from_file)
        vars(manager).update(vars(original), _loader=loader)
        return manager

    def holds(self, conditions: Sequence[Any], host: Any, loop: Mapping[str, Any]) -> bool:
        """Whether `when` is true for that host. `loop` has the variables of the current item."""
        if not conditions:
            return True
        variables = {**self.variables(host), **loop}
        templar = Templar(self.strategy._loader, variables)
        with suppress(AnsibleError):  # Ansible also lets a condition see ansible_host and the like, if it can tell them
            connection = self.play_context.set_task_and_variable_override(self.task, variables, templar._engine)
            connection.post_validate(templar._engine)
            connection.remote_addr = connection.remote_addr or host.address
            connection.update_vars(variables)
        return all(templar.evaluate_conditional(condition) for condition in conditions)

    def play_hosts(self) -> list[Any]:
        """All that the play's `hosts` names, whatever --limit and serial have chosen."""
        inventory = self.strategy._inventory
        named = inventory.get_hosts(self.play.hosts, ignore_limits=True, ignore_restrictions=True)
        return list(({host.name: host for host in named} | self.reached).values())

    @property
    def loop_names(self) -> list[str]:
        """The variables that change from item to item, if the task has a loop."""
        if self.task.loop is None:
            return []
        control = self.task.loop_control
        names = (control.loop_var, control.index_var, "ansible_loop", "ansible_loop_var", "ansible_index_var")
        return [str(name) for name in names if name]


def dispatch_of(task: Any) -> Dispatch | None:
    """The hosts that take part, as the strategy found them before it forked this worker."""
    found = _latest.get(task.get_play()._uuid)
    return found if found and found.task._uuid == task._uuid else None


class RunsOnce:
    """A value for BYPASS_HOST_LOOP. The strategy reads that just before it queues a task, which is when we step in."""

    def __init__(self, *, always: bool) -> None:
        self._always = always  # otherwise only if the task says run_once

    def __get__(self, instance: object, owner: type) -> bool:
        caller = sys._getframe(1).f_locals
        strategy, task = caller.get("self"), caller.get("task")
        if task is None or strategy is None or not hasattr(strategy, "_queue_task"):
            return self._always
        if "host_tasks" not in caller:  # the linear strategy's list of who is at this task
            if self._always:
                raise AnsibleError(wrong_strategy(task), obj=task.get_ds())
        elif self._always or caller["templar"].template(task.run_once):
            hosts = {host.name: host for host, _ in caller["host_tasks"]}
            strategy._queue_task = partial(_queue_once, strategy, caller["iterator"]._play, hosts)
        return self._always


def wrong_strategy(task: Any) -> str:
    return (
        f"{task.action} drives all of a batch's hosts at once, and cannot tell which they are under the strategy "
        f"{task.get_play().strategy}.\n  Set strategy: linear on this play, and name the module without a template."
    )


def _queue_once(
    strategy: Any, play: Any, reached: dict[str, Any], first: Any, task: Any, task_vars: Variables, play_context: Any
) -> None:
    """Stands in for one call of the strategy's method, and gives the task to the first host that is not skipped."""
    del strategy._queue_task
    before = _latest.pop(play._uuid, None)
    earlier = {*before.earlier, *before.reached} - {*strategy._hosts_cache} if before else set()
    dispatch = Dispatch(task, play, strategy, play_context, reached, earlier)
    of_item = set(dispatch.loop_names)
    conditions = [each for each in task.when if of_item.isdisjoint(re.findall(r"\w+", str(each)))]
    for name, host in reached.items():
        with suppress(AnsibleError):  # the worker judges it again, and reports the error
            if not dispatch.holds(conditions, host, {}):
                dispatch.skipped.add(name)
    leader = next((host for name, host in reached.items() if name not in dispatch.skipped), None)

    if task_vars.get("ansible_collection_name") != "srte.policy":  # in our roles, the next task shows who is skipped
        for name, host in reached.items():
            if name in dispatch.skipped and (leader or host is not first):
                shown = _copy(task, when=[False], run_once=False, register=None if task.run_once else task.register)
                strategy._queue_task(host, shown, dict(dispatch.variables(host)), play_context)
    if leader is None:
        strategy._queue_task(first, task, task_vars, play_context)
    _latest[play._uuid] = dispatch
    if leader is not None:
        # The plugin resolves the condition and the arguments for every host, so Ansible need not for this one.
        strategy._queue_task(leader, _copy(task, when=[], args={}), dict(dispatch.variables(leader)), play_context)


def _copy(task: Any, **keywords: object) -> Any:
    twin = task.copy(exclude_parent=True, exclude_tasks=True)
    twin._parent = task._parent
    twin.squash()  # from here on it inherits nothing more from its block or role
    for keyword, value in keywords.items():
        setattr(twin, keyword, value)
    return twin
