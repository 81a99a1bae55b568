"""The operator's statements that name a policy or a segment list, and so would break if adoption renamed it.

Where a statement can name one, on Junos and IOS XR, the object has no description: its name is the only possible mark.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from .objects import Config, Recovered, Ref, UnknownStatement
from .ownership import PREFIX
from .scope import WORD, Naming, Scope, starts_with

# What Python would read otherwise than a router does, or could take very long to match.
_UNSAFE_PATTERN = re.compile(r"\[[\[:]|\)[*+{]|\(\?|(?:[*+?{|].*?){7}")


class Reference(NamedTuple):
    naming: Naming
    name: str
    statement: UnknownStatement


def references_in(scope: Scope, statements: Iterable[UnknownStatement]) -> Iterator[Reference]:
    forms = [(each, re.compile(rf"(?<!\S)(?:{each.keyword})(?= (\[[^\]]*\]|{WORD}))")) for each in scope.namings]
    for statement in statements if forms else ():
        text = statement.text
        # An enclosing command or element is a statement of its own, and has been looked at.
        own = 0 if statement.syntax == "flat" else len(text) - len(statement.levels[-1])
        for naming, form in forms:
            for found in (each for each in form.finditer(text) if each.end(1) > own):
                if re.search(naming.within, text[: found.start()]) and not _is_elsewhere(scope, statement):
                    names = re.findall(WORD, found[1][1:-1]) if re.fullmatch(r"\[ .* \]", found[1]) else [found[1]]
                    yield from (Reference(naming, name.strip('"'), statement) for name in names)


def broken_by(renames: Mapping[Ref, Sequence[str]], references: Iterable[Reference]) -> dict[Ref, list[str]]:
    """The statements that would change their meaning if each of these objects gave way to those with the new names."""
    broken = defaultdict(list)
    for each in references:
        if each.naming.is_pattern:
            refs = [
                ref for ref in renames if ref.kind in each.naming.kinds and _tells_apart(each.name, ref, renames[ref])
            ]
        else:
            refs = [ref for kind in each.naming.kinds if (ref := Ref(kind, (each.name,))) in renames]
        for ref in refs:
            broken[ref].append(each.statement.text)
    return dict(broken)


def adoption_notes(
    scope: Scope, config: Config, statements: Iterable[UnknownStatement], recovered: Recovered
) -> Iterator[str]:
    """Warns an import of what a deploy with adopt will refuse."""
    if not (references := list(references_in(scope, statements))):
        return
    imported = {(each.color, each.endpoint) for each in (*recovered.policies, *recovered.on_demand_colors)}
    renames = {ref: [PREFIX] for ref, entry in config.items() if not entry.owned and entry.policy in imported}
    for ref, named_by in broken_by(renames, references).items():
        yield f"the name of {ref}: adoption would rename it, and is refused while it is named by {'; '.join(named_by)}"


def _is_elsewhere(scope: Scope, statement: UnknownStatement) -> bool:
    levels = statement.levels[1:] if statement.syntax == "xml" else statement.levels
    return bool(starts_with(" ".join(levels), scope.other_routers))


def _tells_apart(pattern: str, ref: Ref, new_names: Sequence[str]) -> bool:
    """Whether a regular expression matches only one of the old and the new name. If in doubt, it does."""
    if _UNSAFE_PATTERN.search(pattern):
        return True
    try:
        matched = bool(re.search(pattern, str(ref.key[0])))
    except (re.error, OverflowError):
        return True
    return any(bool(re.search(pattern, name)) != matched for name in new_names) if new_names else matched
