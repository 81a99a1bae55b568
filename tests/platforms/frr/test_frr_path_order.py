"""vtysh applies each line at once, so every step between two sets of candidate paths carries traffic."""

from itertools import groupby

from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.support.routers import dialect_of

TOP = 2**32 - 1


def policy_text(color, paths):
    lines = (
        f"   candidate-path preference {each} name {name} explicit segment-list {to}\n" for each, name, to in paths
    )
    return f"  policy color {color} endpoint 192.0.2.2\n{''.join(lines)}"


def change(before, after):
    """Each has the paths of each color, as (preference, name, list)."""
    dialect = dialect_of("frr", "cli")
    texts = ("".join(policy_text(*each) for each in policies.items()) for policies in (before, after))
    return dialect.diff(*(dialect.parse(f"segment-routing\n traffic-eng\n{text}").objects for text in texts))


def replay(paths, lines):
    """The paths after each line, by pathd's rules: a path's name is fixed, and unique in its policy."""
    held = {preference: (name, to) for preference, name, to in paths}
    yield dict(held)
    for line in lines.splitlines():
        match line.split():
            case ["no", "candidate-path", "preference", preference]:
                del held[int(preference)]
            case ["candidate-path", "preference", preference, "name", name, "explicit", "segment-list", to]:
                holders = [each for each, (taken, _) in held.items() if taken == name]
                assert holders == ([int(preference)] if int(preference) in held else []), line
                assert 0 <= int(preference) <= TOP
                held[int(preference)] = name, to
        yield dict(held)


def lists_in_use(states):
    return [to for to, _ in groupby(held[max(held)][1] if held else None for held in states)]


_paths = st.lists(
    st.tuples(
        st.sampled_from([0, 100, 101, 200]), st.sampled_from(["a", "b", "c", "stand-in"]), st.sampled_from("xyz")
    ),
    min_size=1,
    unique_by=(lambda path: path[0], lambda path: path[1]),
)


@settings(max_examples=300)
@given(_paths, _paths)
@example([(200, "a", "x")], [(100, "a", "x")])
@example([(200, "a", "x")], [(200, "b", "x")])
@example([(200, "a", "x"), (100, "b", "y")], [(200, "b", "y"), (100, "a", "x")])
@example([(100, "b", "y"), (200, "a", "x")], [(0, "c", "z")])
@example([(TOP, "a", "x")], [(TOP - 1, "a", "x")])
def test_traffic_goes_straight_from_the_old_best_list_to_the_new_one(before, after):
    states = list(replay(before, change({1: before}, {1: after})))
    assert states[-1] == {preference: (name, to) for preference, name, to in after}
    assert lists_in_use(states) == list(dict.fromkeys([max(before)[2], max(after)[2]]))


def test_a_name_that_another_policy_takes_is_no_reason_to_remove_a_path_early():
    before = {1: [(100, "a", "x")], 2: [(100, "b", "y")]}
    after = {1: [(200, "b", "x")], 2: [(200, "a", "y")]}
    verbs = [line.split()[0] for line in change(before, after).splitlines() if "candidate-path" in line]
    assert verbs == ["candidate-path", "no"] * 2
