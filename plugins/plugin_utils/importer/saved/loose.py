"""Indents commands as their router would print them. A router goes by the commands, and not by their indentation.

The grammar says in which view each command belongs. It knows only some commands, so the indentation still places the
others, and a view that the text closes with ! or exit keeps all that is indented under it.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ...dialects.cli.indented import Command, Hierarchy, candidates
from .limits import MAX_DEPTH, Line, too_deep

_BACK_TO_TOP = re.compile(r"(?:end|return|root|system-view|conf(?:ig|igure)?(?: t\w*| exclusive)?|show(?: .*)?)$")
_NO_EFFECT = ("commit", "...", "…")


class _Step(NamedTuple):
    text: str
    command: Command | None  # None if the grammar does not know it


@dataclass(slots=True)
class _Level:
    indent: int
    step: _Step
    commands: Sequence[Command]  # those that belong under it
    is_view: bool
    flat: bool = False  # it is indented no more than the view that it is in
    has_end: bool = False  # the lines that are indented under it end with a ! or an exit
    has_indented: bool = False  # some line was indented under it
    ended: bool = False  # a ! has come since


def reindented(lines: Sequence[Line], grammar: Hierarchy, scope: str, *, marks_ends: bool) -> Iterator[Line]:
    """`scope` is the view in which a fragment may start. With `marks_ends`, the router prints a ! after each view."""
    reader = _Reader(grammar, scope, marks_ends)
    spaced = [(number, *_split(line)) for number, line in lines if line.strip()]
    with_end = _views_with_end(spaced, grammar)
    for number, indent, text in spaced:
        if text.startswith(grammar.comments):
            reader.end_mark(indent, text)
        elif text == grammar.exit:
            reader.leave(indent)
        elif indent <= reader.top_indent and _BACK_TO_TOP.match(text):
            del reader.levels[1:]
        elif text not in _NO_EFFECT:
            for depth, step in reader.read(indent, text, has_end=number in with_end):
                if depth > MAX_DEPTH:
                    raise too_deep(number)
                yield number, " " * (depth - 1) + step.text


def _split(line: str) -> tuple[int, str]:
    line = line.expandtabs()
    return len(line) - len(line.lstrip()), line.strip()


def _views_with_end(lines: Sequence[tuple[int, int, str]], grammar: Hierarchy) -> set[int]:
    found = set()
    above: list[tuple[int, int]] = []
    for number, indent, text in lines:
        while above and above[-1][0] > indent:
            above.pop()
        is_end = text in (*grammar.comments, grammar.exit)
        if above and above[-1][0] == indent:
            _, opening = above.pop()
            if is_end:
                found.add(opening)
        if not is_end:
            above.append((indent, number))
    return found


class _Reader:
    def __init__(self, grammar: Hierarchy, scope: str, marks_ends: bool) -> None:
        self.levels = [_Level(-1, _Step("", None), grammar.commands, is_view=True)]
        self._scope, self._marks_ends = scope.split(), marks_ends
        self._formal = False  # the text has its whole path on each line, so no line continues the one before
        self._commands = {id(grammar.commands): grammar.commands}
        self._steps_in = lru_cache(maxsize=4096)(lambda view, text: _steps(self._commands[view], text))

    @property
    def top_indent(self) -> int:
        return max(self.levels[1].indent, 0) if len(self.levels) > 1 else 0

    def end_mark(self, indent: int, text: str) -> None:
        """In text without indentation, a ! ends the innermost view that is still open."""
        for level in reversed(self.levels[1:]) if len(text) == 1 else ():
            if level.indent >= indent and level.is_view and not level.ended:
                level.ended = True
                if level.flat and not level.has_indented:
                    break

    def leave(self, indent: int) -> None:
        levels = self.levels
        while levels[-1].indent > indent or not (levels[-1].is_view or levels[-1].has_indented):
            levels.pop()
        if len(levels) > 1 and (levels[-1].indent == indent or levels[-1].flat):
            levels.pop()

    def read(self, indent: int, text: str, *, has_end: bool) -> Iterator[tuple[int, _Step]]:
        """The lines to write for one of the text, each with its depth."""
        levels = self.levels
        depth, steps = self._place(indent, text)
        self._formal |= not depth and len(steps) > 2 and not (steps[-1].command and steps[-1].command.view)
        levels[depth].has_indented |= indent > levels[depth].indent
        flat = indent <= levels[depth].indent
        for step in steps:
            depth += 1
            is_view = bool(step.command and step.command.view)
            if not (len(steps) > 1 and is_view and depth < len(levels) and levels[depth].step == step):
                del levels[depth:]
                yield depth, step
            inside = step.command.inside if step.command else ()
            levels[depth : depth + 1] = [_Level(indent, step, inside, is_view, flat, has_end)]
        del levels[depth + 1 :]

    def _place(self, indent: int, text: str) -> tuple[int, Sequence[_Step]]:
        """The depth of the view that the line is in, and the commands that it stands for there."""
        levels = self.levels
        by_indent = len(levels) - 1
        while levels[by_indent].indent >= indent:
            by_indent -= 1
        if _known(steps := self._in(by_indent, text)):
            return by_indent, steps
        if by_indent and levels[by_indent].step.command is None:
            return by_indent, [_Step(text, None)]
        for depth in self._other_views(indent, by_indent):
            if _known(found := self._in(depth, text)):
                return depth, found
        if not by_indent and len(steps) > 2:  # a formal line whose end we do not know
            return 0, steps
        if not by_indent and not self._formal and (found := self._as_fragment(text)):
            return 0, found
        unended = (depth for depth in range(len(levels) - 1, by_indent, -1) if _takes_any(levels[depth], indent))
        return next(unended, by_indent), [_Step(text, None)]

    def _other_views(self, indent: int, by_indent: int) -> Iterator[int]:
        """The views that a line may be in against its indentation, the innermost first."""
        levels = self.levels
        for depth in range(len(levels) - 1, by_indent, -1) if not self._formal else ():
            level = levels[depth]
            outside_scope = depth > len(self._scope) and levels[len(self._scope)].indent >= indent < level.indent
            if not (level.ended and level.has_indented and not level.flat) and not outside_scope:
                yield depth
        for depth in range(by_indent, 0, -1):
            if levels[depth].is_view and (levels[depth].has_end or not self._marks_ends):
                return
            if depth > 1:
                yield depth - 1

    def _as_fragment(self, text: str) -> Sequence[_Step]:
        """A line such as "policy GOLD", with the views around it that the text leaves out."""
        for length in range(1, len(self._scope) + 1):
            steps = self._in(0, " ".join([*self._scope[:length], text]))
            command = steps[length].command if len(steps) > length and _known(steps) else None
            if command and command.view and ("{" in command.pattern or text in self._scope):
                return steps
        return ()

    def _in(self, depth: int, text: str) -> Sequence[_Step]:
        commands = self.levels[depth].commands
        self._commands[id(commands)] = commands
        return self._steps_in(id(commands), text)


def _takes_any(level: _Level, indent: int) -> bool:
    """Whether an unknown command is taken to be in a view, although it is not indented under it."""
    return level.is_view and level.flat and level.indent == indent and not (level.ended or level.has_indented)


def _known(steps: Sequence[_Step]) -> bool:
    return steps[-1].command is not None


def _steps(commands: Sequence[Command], text: str) -> Sequence[_Step]:
    """One command, or several where a line names the views that lead to its last, as in IOS XR's formal form."""
    possible = candidates(commands, text)
    for command in possible:
        if command.words(text) is not None:
            return [_Step(text, command)]
    found: list[Sequence[_Step]] = [[_Step(text, None)]]
    for command in possible:
        if command.view and (opening := command.opening(text)):
            found.append([_Step(opening, command), *_steps(command.inside, text[len(opening) :].strip())])
    return max(found, key=lambda steps: (_known(steps), len(steps)))
