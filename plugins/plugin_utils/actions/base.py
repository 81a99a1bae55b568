"""Arguments in as plain data, results out, and errors without a traceback."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml
from ansible.errors import AnsibleError
from ansible.plugins.action import ActionBase
from ansible.utils.display import Display

from ..model.errors import SrteError
from ..model.problem import InvalidIntent, listing
from .arguments import HostArguments
from .dispatch import dispatch_of
from .hosts import Hosts
from .templating import plain

if TYPE_CHECKING:
    from ..compiler.plan import Plan

Arguments = dict[str, Any]
Result = dict[str, Any]

_PLUGINS = __name__.removesuffix(".plugin_utils.actions.base")
_REQUIREMENTS = Path(__file__).parents[3] / "requirements.txt"
_SPEC_KEYS = ("type", "elements", "required", "default", "choices", "aliases")


class Action(ActionBase):  # type: ignore[misc]
    """A subclass imports the core inside `act`, so that a missing library becomes a message."""

    module: str  # the name of the module that documents it
    typed_by_core: tuple[str, ...] = ()  # options that Ansible must not convert, as the intent's reader types them
    per_router: tuple[str, ...] = ()  # options that may differ between the hosts of a task that runs once
    _requires_connection = False

    def act(self, arguments: Arguments, hosts: Hosts) -> Result:
        raise NotImplementedError

    def run(self, tmp: None = None, task_vars: dict[str, Any] | None = None) -> Result:
        super().run(tmp, task_vars)
        spec = argument_spec(options_of(self.module)) | {name: {"type": "raw"} for name in self.typed_by_core}
        try:
            return self._run(spec, task_vars or {})
        except InvalidIntent as invalid:
            return {"failed": True, "msg": str(invalid), "problems": [each.as_data() for each in invalid.problems]}
        except SrteError as error:
            return {"failed": True, "msg": str(error)}
        except ModuleNotFoundError as error:
            message = f"The Python package {error.name} is missing, as Galaxy installs none."
            return {"failed": True, "msg": f"{message} Run: {sys.executable} -m pip install -r {_REQUIREMENTS}"}

    def _run(self, spec: dict[str, Any], task_vars: dict[str, Any]) -> Result:
        dispatch = dispatch_of(self._task)
        hosts = partial(Hosts, self._task, self._templar, self._play_context, task_vars)
        if dispatch is None:
            return self.act(self._validated(spec, self._task.args), hosts())
        said = HostArguments(dispatch, f"srte.policy.{self.module}", self._templar, task_vars)
        if (combined := said.combine(spec, self.per_router, partial(self._validated, spec))) is None:
            return {"changed": False, "skipped": True, "msg": "Its when is false for every host."}
        if combined.unresolved:
            self.warn(
                f"The intent of {listing(combined.unresolved)} is not defined here, so this run goes on without it. "
                "If it adds to other headends, set it in the inventory."
            )
        return self.act(combined.shared, hosts(dispatch, combined.own))

    def _validated(self, spec: dict[str, Any], arguments: Arguments) -> Arguments:
        written, self._task.args = self._task.args, arguments
        try:
            return dict(plain(self.validate_argument_spec(spec)[1]))
        finally:
            self._task.args = written

    def warn(self, *warnings: object) -> None:
        for warning in warnings:
            Display().warning(str(warning), formatted=True)

    def find(self, name: str) -> Path:
        """A relative path is looked for in the working folder, and then where Ansible looks for a task's files."""
        path = Path(name).expanduser()
        try:
            return path if path.exists() else Path(self._find_needle("files", name))
        except AnsibleError:
            return path  # whoever opens it says that it is missing

    def plan(self, arguments: Arguments) -> "Plan":
        """The options of the doc fragment `intent`, compiled. Warnings are shown."""
        from ..compiler.outputs import check_against_schemas
        from ..compiler.plan import compile_intent

        given = arguments["intent"] if isinstance(arguments["intent"], list) else [arguments["intent"]]
        if not given or not all(each and isinstance(each, str | dict) for each in given):
            raise SrteError("intent must be a path, the intent itself as a map, or a list of those.")
        jinja = self.find(arguments["jinja"]) if arguments["jinja"] else None
        plan = compile_intent([self.find(each) if isinstance(each, str) else each for each in given], jinja=jinja)
        if folders := [self.find(folder) for folder in arguments["schemas"] or ()]:
            plan = replace(plan, warnings=(*plan.warnings, *check_against_schemas(plan, folders)))
        self.warn(*plan.warnings)
        return plan


def options_of(module: str) -> dict[str, Any]:
    """A module's documented options. They are also its argument spec, so the two cannot differ."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    documentation = yaml.load(import_module(f"{_PLUGINS}.modules.{module}").DOCUMENTATION, loader)
    options: dict[str, Any] = {}
    for fragment in documentation.get("extends_documentation_fragment", ()):
        shared = import_module(f"{_PLUGINS}.doc_fragments.{fragment.removeprefix('srte.policy.')}")
        options |= yaml.load(shared.ModuleDocFragment.DOCUMENTATION, loader)["options"]
    return options | (documentation.get("options") or {})


def argument_spec(options: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: {key: option[key] for key in _SPEC_KEYS if key in option}
        | ({"options": argument_spec(option["suboptions"])} if "suboptions" in option else {})
        for name, option in options.items()
    }
