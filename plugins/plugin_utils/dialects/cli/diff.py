"""The lines that turn one set of objects into another, in an order that a router takes line by line."""

from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, groupby

from ..objects import Ref
from .grammar import Block, Line, PathLine, Statement

Objects = Mapping[Ref, Block]  # each with the views that lead to it

_HIGHEST_PREFERENCE = 2**32 - 1
_STAND_IN = "stand-in"


def script(before: Objects, after: Objects, kinds: Sequence[str]) -> list[Line]:
    """`kinds` has those that are referred to first. They are added in that order, and removed in the reverse."""
    rank = {kind: position for position, kind in enumerate(kinds)}
    taken = _unique(after) - _unique(before)
    contested = {value for _, value in taken}
    lines: list[Line] = []
    left = dict(before)
    for ref, block in before.items() if contested else ():
        given_up = {value for _, value in _unique({ref: block}) - _unique({ref: after.get(ref, {})})} & contested
        if given_up:
            left[ref] = _without(block, given_up) if ref in after else {}
            lines += _changes(block, left[ref])
    for ref in sorted(after, key=lambda ref: rank[ref.kind]):
        lines += _changes(left.get(ref, {}), after[ref])
    for ref in sorted((ref for ref in left if ref not in after), key=lambda ref: -rank[ref.kind]):
        lines += _changes(left[ref], {})
    return _joined(lines)


def _changes(before: Block, after: Block) -> Iterator[Line]:
    if old_paths := _paths(before):
        new_paths = _paths(after)
        yield from _plain_changes(_except(before, old_paths), _except(after, new_paths))
        yield from _path_changes(before, after)
    else:
        yield from _plain_changes(before, after)


def _plain_changes(before: Block, after: Block) -> Iterator[Line]:
    anew = _out_of_order(before, after) | {
        slot for slot in before if slot in after and _stuck(before[slot], after[slot])
    }
    # Removals go first, because removing one form of a setting often clears its other forms too.
    for slot, old in reversed(before.items()):
        if slot not in after or slot in anew:
            yield from _removal(old)
    for slot, new in after.items():
        kept = None if slot in anew else before.get(slot)
        inside = tuple(_changes(kept.children if kept else {}, new.children))
        if inside or (new.undo is not None and (kept is None or kept.values != new.values)):
            yield Line(new.text, new.view, inside)


def _path_changes(before: Block, after: Block) -> Iterator[Line]:
    """Takes a policy's traffic from its old best path straight to the new one.

    The router uses the highest preference after every line. So paths come best first, and go best last.
    """
    old, new = _paths(before), _paths(after)
    takers = {held: slot for slot, path in new.items() for held in (path.name, path.preference)}
    in_the_way = [
        slot
        for slot, path in old.items()
        if any(takers.get(held, slot) != slot for held in (path.name, path.preference))
        or (slot in new and _stuck(before[slot], after[slot]))
    ]
    # If the path in use must go before its successor can come, a copy of the new best path carries the traffic.
    # A dynamic path, which is a view, has no segments until it is computed, so the copy is of an explicit one.
    explicit = [path for slot, path in new.items() if not after[slot].view]
    needed = explicit and [*old][-1] in in_the_way
    stand_in = _stand_in(explicit[-1], [*old.values(), *new.values()]) if needed else None
    if stand_in:
        yield Line(stand_in.text)
    for slot in in_the_way:
        yield from _removal(before[slot])
    staying = _except(before, in_the_way)
    for slot in reversed(new):
        yield from _plain_changes({slot: staying[slot]} if slot in staying else {}, {slot: after[slot]})
    for slot in old:
        if slot in staying and slot not in new:
            yield from _removal(before[slot])
    if stand_in:
        yield from _removal(stand_in)


def _stand_in(original: PathLine, paths: Sequence[PathLine]) -> Statement:
    """A copy that outranks all the paths, or comes as near as the range allows."""
    preferences, names = {path.preference for path in paths}, {path.name for path in paths}
    preference = next(
        each for each in count(min(max(preferences) + 1, _HIGHEST_PREFERENCE), -1) if each not in preferences
    )
    name = _STAND_IN
    while name in names:
        name += "-2"
    return original.copy(preference, name)


def _paths(block: Block) -> dict[Hashable, PathLine]:
    """In rising order of preference."""
    found = ((slot, statement.path) for slot, statement in block.items() if statement.path)
    return dict(sorted(found, key=lambda pair: pair[1].preference))


def _except(block: Block, slots: Container[Hashable]) -> Block:
    return {slot: statement for slot, statement in block.items() if slot not in slots}


def _removal(old: Statement) -> Iterator[Line]:
    if old.undo is not None:
        yield Line(old.undo)
    elif inside := tuple(_changes(old.children, {})):
        yield Line(old.text, old.view, inside)


def _stuck(old: Statement, new: Statement) -> bool:
    """Whether the old line must be removed first, because typing the new one would leave a part of it."""
    dropped = old.values.keys() - new.values.keys()
    return bool(dropped) or any(old.values.get(leaf) != new.values.get(leaf) for leaf in old.fixed)


def _out_of_order(before: Block, after: Block) -> set[Hashable]:
    """The entries of ordered lists that must be typed again, since a new entry always goes to the end."""
    misplaced: set[Hashable] = set()
    for sequence in {statement.sequence for statement in after.values()} - {None}:
        wanted = [slot for slot, statement in after.items() if statement.sequence == sequence]
        kept = [slot for slot, statement in before.items() if statement.sequence == sequence and slot in after]
        first = next((at for at, slot in enumerate(kept) if slot != wanted[at]), len(kept))
        misplaced.update(kept[first:])
    return misplaced


def _unique(objects: Objects) -> set[tuple[Hashable, Hashable]]:
    """Each unique value with the place that holds it."""

    def held(block: Block, place: tuple[Hashable, ...]) -> Iterator[tuple[Hashable, Hashable]]:
        for slot, statement in block.items():
            if statement.unique is not None:
                yield (*place, slot), statement.unique
            yield from held(statement.children, (*place, slot))

    return {pair for ref, block in objects.items() for pair in held(block, (ref,))}


def _without(block: Block, values: set[Hashable]) -> Block:
    return {
        slot: replace(statement, children=_without(statement.children, values))
        for slot, statement in block.items()
        if statement.unique not in values
    }


def _joined(lines: Iterable[Line]) -> list[Line]:
    """Merges neighbouring changes in one view, so that we do not leave a view only to enter it again."""
    joined = []
    for (text, view), run in groupby(lines, key=lambda line: (line.text, line.view)):
        joined.append(Line(text, view, tuple(_joined(inner for line in run for inner in line.inside))))
    return joined
