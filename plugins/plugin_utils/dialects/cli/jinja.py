"""A platform's Jinja templates, and a user's replacements for them."""

import re
import traceback
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from jinja2 import (
    ChoiceLoader,
    FileSystemLoader,
    PrefixLoader,
    StrictUndefined,
    TemplateError,
    TemplateNotFound,
    TemplateSyntaxError,
)
from jinja2.sandbox import ImmutableSandboxedEnvironment

from ...model.errors import SrteError
from ...model.network import Headend
from ...model.problem import did_you_mean, spelled
from ...transport.cli.terminal import UNTYPABLE

_UNTYPABLE = re.compile(UNTYPABLE)
# What an expression in a template can raise, besides Jinja's own errors.
_MISTAKES = (TemplateError, ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


class _Sandbox(ImmutableSandboxedEnvironment):
    """Remembers Jinja's verdict on each attribute of each type, as reaching it takes a third of the rendering."""

    _verdicts: ClassVar[dict[tuple[type, str], bool]] = {}

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if (key := (type(obj), attr)) not in self._verdicts:
            self._verdicts[key] = super().is_safe_attribute(obj, attr, value)
        return self._verdicts[key]


class JinjaTemplates:
    """Each NAME.j2 is rendered once for a headend. One whose name starts with _ is only there to be imported."""

    def __init__(self, own: Path, platform: str, overrides: Path | None, platforms: Sequence[str]) -> None:
        self._files = {path.name: path for path in sorted(own.glob("*.j2"))}
        folders = [own]
        if overrides:
            self._files |= _replacements(overrides, platform, list(self._files), platforms)
            folders.insert(0, overrides / platform)
        self._environment = _Sandbox(
            loader=ChoiceLoader([FileSystemLoader(folders), PrefixLoader({"builtin": FileSystemLoader(own)})]),
            undefined=StrictUndefined,
            finalize=_printable,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            auto_reload=False,
        )
        self._environment.filters["quoted"] = _quoted

    def render(self, headend: Headend, context: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        """Each line, after the file that made it."""
        for text in _texts(headend):
            if re.search(r"[\x00-\x1f]", text):
                raise SrteError(f"{headend.name}: {text!r} would not stay on one command line.\n  Write it plainly.")
        for name, path in self._files.items():
            if name.startswith("_"):
                continue
            for line in self._rendered(name, headend, context).split("\n"):
                if found := _UNTYPABLE.search(line.strip()):
                    raise SrteError(
                        f"{path}: {headend.name}: {line.strip()!r} cannot be typed at a command line.\n"
                        f"  Write it without {found[0]!r}."
                    )
                yield str(path), line

    def _rendered(self, name: str, headend: Headend, context: Mapping[str, Any]) -> str:
        try:
            return self._environment.get_template(name).render(context, headend=headend)
        except TemplateSyntaxError as error:
            place, reason = f"{error.filename}:{error.lineno}", error.message
        except _MISTAKES as error:
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
            place = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else str(self._files[name])
            reason = f"there is no template {error}" if isinstance(error, TemplateNotFound) else str(error)
        raise SrteError(
            f"{place}: {headend.name}: {str(reason).rstrip('.')}.\n"
            f"  Correct the template. It can use: {', '.join(['headend', *context])}."
        )


def _replacements(folder: Path, platform: str, names: list[str], platforms: Sequence[str]) -> dict[str, Path]:
    if not folder.is_dir():
        raise SrteError(f"{folder}: there is no such folder.\n  Name the folder that holds PLATFORM/NAME.j2.")
    for path in _visible(folder):
        if path.suffix == ".j2":
            raise SrteError(f"{path}: this file overrides nothing.\n  Move it to a folder such as {folder / platform}.")
        if path.is_dir() and path.name not in platforms:
            raise SrteError(f"{path}: there is no such platform.\n  {did_you_mean(path.name, platforms)}")
    files = {path.name: path for path in _visible(folder / platform)}
    for name, path in files.items():
        if name not in names:
            raise SrteError(f"{path}: this file overrides nothing.\n  {did_you_mean(name, names)}")
    return files


def _visible(folder: Path) -> list[Path]:
    return sorted(folder.glob("[!.]*"))


def _printable(value: Any) -> Any:
    if value is None:
        raise ValueError("this prints a value that the intent does not state; test it with `is not none` first")
    return spelled(value) if isinstance(value, bool) else value


def _quoted(value: Any) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", str(_printable(value))) + '"'


def _texts(headend: Headend) -> Iterator[str]:
    """All the free text in a headend. A line break in it would start a command of its own."""
    yield from _strings([headend.name, headend.srv6_locator])
    for template in headend.templates.values():
        yield from _strings([template.name, template.description, template.extra])
    for nrp in headend.nrps.values():
        yield from _strings([nrp.name, nrp.description])
    for policy in headend.all_policies:
        yield from _strings([policy.name, policy.description, policy.srv6_locator])
        yield from _strings([(path.name, path.dynamic) for path in policy.paths])


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | tuple | Mapping):
        for inner in value.values() if isinstance(value, Mapping) else value:
            yield from _strings(inner)
