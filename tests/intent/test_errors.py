"""Each file in bad/ lies beside its exact message."""

import subprocess
from pathlib import Path

import pytest

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.intent import files
from plugins.plugin_utils.model.problem import InvalidIntent
from tests.support.intents import headend, intent, path, policy

BAD = Path(__file__).parent / "bad"


def refusal(*sources):
    with pytest.raises(InvalidIntent) as caught:
        compile_intent(sources)
    return str(caught.value)


@pytest.mark.parametrize("name", sorted(file.name for file in BAD.iterdir() if file.suffix != ".txt"))
def test_all_errors_come_in_one_run_and_nothing_is_written(name, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(BAD)
    assert main(["build", name, "-o", str(tmp_path / "out")]) == 1
    assert capsys.readouterr().err == (BAD / name).with_suffix(".txt").read_text()
    assert list(tmp_path.iterdir()) == []


def test_a_missing_file_and_an_empty_folder_are_both_named(tmp_path):
    message = refusal(tmp_path, tmp_path / "nope.yml")
    assert f"{tmp_path}: this folder holds no intent" in message
    assert f"{tmp_path}/nope.yml: cannot be read: No such file" in message


def test_a_file_that_is_not_text_is_refused_at_a_line(tmp_path):
    (tmp_path / "a.yml").write_bytes(b"templates:\n\x89PNG\x01\x02")
    assert f"{tmp_path}/a.yml:2: the line holds a control character" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (intent(headend(policy(endpoint=93346_560_000_000_001))), "endpoint arrived as the int"),
        (intent(headend(policy(path(segments=[5601_519_360_000_001])))), "is neither a label nor a SID"),
        (intent(headend(policy(name=False))), "name arrived as the bool False"),
        (intent(headend(policy(name=3900010))), "name arrived as the int 3900010"),
        (intent(controller={"asn": 65000.1, "router-id": "192.0.2.100"}), "asn arrived as the float 65000.1"),
    ],
)
def test_inline_data_that_yaml_1_1_has_mangled_is_refused(data, said):
    message = refusal(data)
    assert said in message
    assert "Put the value in quotes" in message


def test_an_alias_bomb_is_refused_without_being_expanded(tmp_path):
    levels = [f"x-{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 30)]
    (tmp_path / "a.yml").write_text("\n".join(["x-0: &a0 [1]", *levels, "headends: *a29"]))
    assert "a.yml:8: the file holds more than 12,000,000 values" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("headends: " + "[" * 100 + "]" * 100, "nested more than 32 deep"),
        ("headends: &self [*self]", "the alias *self has no anchor"),
        ("templates:\n" + "- {id: x}\n" * 5000, "reading stops after 1000 problems"),
    ],
)
def test_runaway_input_is_refused(tmp_path, text, said):
    (tmp_path / "a.yml").write_text(text)
    assert said in refusal(tmp_path)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "a.yml").open("wb") as file:
        file.truncate(files.MAX_BYTES + 1)
    assert "larger than 128 MiB" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("name", "start", "repeated", "said"),
    [
        ("a.yml", "x-list:\n", "- {}\n", "more than 12,000,000 values"),
        ("a.json", '{"x-list": [', "[],", "more than 12,000,000 values"),
        ("a.csv", "headend,color,endpoint,preference,segments\n", "a,1\n", "more than 1,000,000 rows"),
    ],
)
def test_too_many_values_are_refused_under_a_cap_on_memory(tmp_path, name, start, repeated, said):
    (tmp_path / name).write_text(start + repeated * 13_000_000)
    capped = ["sh", "-c", 'ulimit -v 600000; exec srte validate "$0"', tmp_path / name]
    assert said in subprocess.run(capped, capture_output=True, text=True).stderr


def test_a_circular_variable_is_refused():
    data = {}
    data["headends"] = [data]
    assert "levels deep" in refusal(data)


def test_a_large_intent_is_checked_in_parts_and_loses_no_error():
    headends = [headend(policy(), number=number) for number in range(1, 13)]
    headends[6]["policies"] = [policy(path(segments=[{"type": "C"}]))]
    headends[11]["policies"] = [policy(**{"specified-bsid-only": True})]
    del headends[8]["router-id"]
    peer = {"address": "192.0.2.50", "asn": 65000, "headends": ["pe12", "pe13"]}
    with pytest.raises(InvalidIntent) as caught:
        compile_intent([intent(*headends, controller={"asn": 65000, "router-id": "192.0.2.100", "peers": [peer]})])
    errors = [problem for problem in caught.value.problems if problem.severity == "error"]
    assert sorted(str(problem.where).partition(",")[0] for problem in errors) == [
        "pe12",
        "pe7",
        "pe9",
        "peer 192.0.2.50",
    ]
