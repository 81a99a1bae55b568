"""What a Junos configuration inherits from its groups.

The rules are those of "Use Configuration Groups to Quickly Configure Devices" in Juniper's CLI User Guide. A statement
outside any group wins. Then the group that is applied at the deepest level wins, then the one that is named first, and
within a group the first statement that matches.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase

from ...dialects.cli.flat import Words
from ...model.problem import listing
from .braces import Statement
from .limits import Budget

SPRING = ("protocols", "source-packet-routing")
APPLYING = ("apply-groups", "apply-groups-except")

_OF_ONE_ENGINE = re.compile(r"re\d|node\d|member\d.*")  # Junos applies these only on the engine of that name
_Names = dict[str, "_Names"]


class Groups:
    def __init__(self, statements: Sequence[Statement]) -> None:
        """From all active statements, those under `groups` too."""
        self._bodies: dict[str, list[Statement]] = defaultdict(list)
        self._applied: dict[Words, list[str]] = defaultdict(list)  # by the level
        self._excepted: dict[Words, list[str]] = defaultdict(list)
        self._own: list[Words] = []
        self._uses: dict[str, dict[str, None]] = defaultdict(dict)
        self._budget = Budget()
        for number, words in statements:
            if words[0] == "groups":
                self._bodies["".join(words[1:2])] += [Statement(number, words[2:])] if words[2:] else []
                continue
            self._own.append(words)
            if (at := _applying_at(words)) is not None:
                levels = self._applied if words[at] == APPLYING[0] else self._excepted
                levels[words[:at]] += (word for word in words[at + 1 :] if word not in ("[", "]"))

    def without_applying(self, statements: Iterable[Statement]) -> Iterator[Statement]:
        """An apply-groups stays only for a group that the file lacks, so that its policy is not imported without it."""
        for number, words in statements:
            if (at := _applying_at(words)) is None:
                yield Statement(number, words)
                continue
            if at > len(SPRING):
                yield Statement(number, words[:at])
            if words[at] == APPLYING[0] and at > len(SPRING):
                missing = (name for name in words[at + 1 :] if name not in ("[", "]") and name not in self._bodies)
                yield from (Statement(number, (*words[: at + 1], name)) for name in missing)

    def inherited(self, notes: list[str]) -> list[tuple[str, Statement]]:
        """Each statement that is inherited, after its group's name. Of two for one leaf, the one that wins is first."""
        notes += self._missing()
        names: _Names = {}
        for words in self._own:
            _add(names, words)
        for name, (_, words) in self._applicable():
            if not any(map(_is_wildcard, words)) and self._rank(name, words):
                _add(names, words)
        found = []
        conditional = {name for name in self._bodies if self._is_conditional(name)}
        for name, (number, pattern) in self._applicable():
            for words in self._matches(pattern, names):
                if not (rank := self._rank(name, words)):
                    continue
                if name not in conditional:
                    found.append((rank, name, Statement(number, words)))
                elif words[:2] == SPRING:  # whether it holds is not known, so the object gets a statement that is not
                    found.append((rank, name, Statement(number, (*words[: 4 if words[4:] else 2], APPLYING[0], name))))
        return [(name, statement) for _, name, statement in sorted(found, key=lambda each: each[0])]

    def note_use(self, group: str, words: Words) -> None:
        if words[:2] == SPRING and words[2:] and APPLYING[0] not in words:
            self._uses[group][" ".join(words[2:4])] = None

    def uses(self) -> Iterator[str]:
        for group, objects in self._uses.items():
            yield (
                f"group {group} is written out in {listing(objects, most=5)}. "
                "A deploy neither reads nor changes groups, so take that out of the group when you adopt"
            )
        for group, body in self._bodies.items():
            if group not in self._uses and any(words[:2] == SPRING for _, words in body):
                why = "it holds only under a condition" if self._is_conditional(group) else "nothing inherits them"
                yield f"group {group} has {SPRING[1]} statements, which are not imported: {why}"

    def _missing(self) -> Iterator[str]:
        for level, names in self._applied.items():
            for name in names if level == SPRING[: len(level)] else ():
                if name not in self._bodies and "$" not in name:
                    yield f"group {name} is applied, but the file does not have it, or has it deactivated"

    def _applicable(self) -> Iterator[tuple[str, Statement]]:
        applied = {name for names in self._applied.values() for name in names}
        for name, body in self._bodies.items():
            yield from ((name, each) for each in body if name in applied and each.words[0] != "when")

    def _is_conditional(self, name: str) -> bool:
        return bool(_OF_ONE_ENGINE.fullmatch(name)) or any(words[0] == "when" for _, words in self._bodies[name])

    def _rank(self, name: str, words: Words) -> tuple[int, int] | None:
        """Lower wins. None if the group is not applied to this statement."""
        for depth in range(len(words), -1, -1):
            if name in self._excepted.get(words[:depth], ()):
                return None
            if name in (names := self._applied.get(words[:depth], [])):
                return -depth, names.index(name)
        return None

    def _matches(self, pattern: Words, names: _Names) -> list[Words]:
        """A wildcard stands for each name that the configuration has at its place, and makes no new one."""
        found: list[tuple[Words, _Names]] = [((), names)]
        for position, word in enumerate(pattern):
            if not _is_wildcard(word) or pattern[position - 1] == "description":
                found = [((*words, word), below.get(word, {})) for words, below in found]
                continue
            tried, found, glob = found, [], word.strip('"')[1:-1]
            for words, below in tried:
                for name, inner in below.items():
                    self._budget.spend(pattern)
                    if name not in APPLYING and fnmatchcase(name.strip('"'), glob):
                        found.append(((*words, name), inner))
        return [words for words, _ in found]


def _applying_at(words: Words) -> int | None:
    return next((words.index(keyword) for keyword in APPLYING if keyword in words), None)


def _is_wildcard(word: str) -> bool:
    return word.startswith(("<", '"<')) and word.endswith((">", '>"'))


def _add(names: _Names, words: Words) -> None:
    for word in words:
        names = names.setdefault(word, {})
