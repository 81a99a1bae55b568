"""Small intent files that stand for much, and large ones of an unusual shape."""

import pytest

from plugins.plugin_utils.intent.raw import MAX_PROBLEMS
from tests.support.capped import refusal_under_a_cap

HEADER = "headend,color,endpoint,preference,segments"
FILES = {
    "aliases of a long text.yml": (
        lambda: f'x-text: &a "{"x" * 10**6} "\nheadends:\n' + "- {name: pe1, platform: *a}\n" * 5000,
        "more than 12,000,000 values",
    ),
    "a chain of aliases.yml": (
        lambda: "- &a0 [1]\n" + "".join(f"- &a{number + 1} [*a{number}]\n" for number in range(3000)),
        ":1: this is not an intent",
    ),
    "many lines before a fault.yml": (lambda: "#a\n" * 10**7 + "a: [", "this is not valid YAML"),
    "a row of many cells.csv": (lambda: f"{HEADER}\n" + "a," * 4 * 10**7, ":2: the row has more than 1,048,576"),
    "a row of many lines.csv": (lambda: f"{HEADER}\n" + '"\n",' * 500_000, ":2: the row has more than 1,048,576"),
}


@pytest.mark.parametrize("name", FILES)
def test_it_is_refused_under_a_cap_on_memory(tmp_path, name):
    text, said = FILES[name]
    (tmp_path / name).write_text(text())
    assert said in refusal_under_a_cap("validate", tmp_path / name)


def test_not_every_one_of_very_many_unknown_columns_is_reported(tmp_path):
    (tmp_path / "a.csv").write_text(",".join([HEADER, *(f"c{number}" for number in range(5000))]))
    assert refusal_under_a_cap("validate", tmp_path / "a.csv").count("there is no column") == MAX_PROBLEMS


def test_an_intent_within_the_limits_that_fills_the_memory_ends_in_a_message(tmp_path):
    (tmp_path / "a.yml").write_text("#" * 120_000_000)
    assert "There is not enough memory" in refusal_under_a_cap("validate", tmp_path / "a.yml", megabytes=250)
