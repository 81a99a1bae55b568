"""A saved configuration that is damaged, or has what we do not know, gets a message with its place."""

import random
import re

import pytest

from tools.fuzz import configurations as fuzzing

from .test_junos_groups import GROUP_FORMS
from .test_saved_forms import JUNOS_FORMS, SROS_FORMS, XR, XR_LOG, formal, notes


def test_an_entry_without_its_key_is_refused_with_its_place(shell):
    text = GROUP_FORMS["xml"].replace("<name>GOLD</name><color>1", "<primary/><name>GOLD</name><color>1")
    assert "source-routing-path GOLD primary has no name" in shell.refused(shell.write("pe1.cfg", text))


def test_a_global_timer_that_is_no_number_is_refused_with_its_place(shell):
    timers = "segment-routing\n sr-te-policy seamless-bfd min-tx-interval >0\n"
    policy = " segment-list A\n  index 1 sid label 16\n sr-te policy A endpoint 192.0.2.2 color 1\n"
    text = f"{timers}{policy}  candidate-path preference 1\n   segment-list A\n"
    assert "min-tx '>0' is not a number" in shell.refused(shell.write("pe1.cfg", text))


def test_an_endpoint_that_is_no_address_costs_only_its_policy(shell, by_hand):
    policy = "segment-routing\n traffic-eng\n  policy color 7 endpoint 192.0.2;.3\n"
    policy += "   candidate-path preference 1 name a dynamic"
    imported = shell.imported(shell.write("pe1.cfg", f"{by_hand('frr', 'cli')}{policy}"))
    assert "color 7 to 192.0.2;.3 is left out" in imported.warnings
    assert imported.intent["headends"][0]["policies"]


@pytest.mark.parametrize(
    "text",
    [
        XR_LOG.replace("  policy TIN", "  novelty\n  policy TIN", 1),
        "! a\n\n" + "\n".join([*formal(XR), "segment-routing traffic-eng novelty"]),
        JUNOS_FORMS["comments"].replace("segment-list", "novelty;\nsegment-list"),
        SROS_FORMS["saved"].replace("static-policy", "novelty\nstatic-policy"),
        GROUP_FORMS["braces"].replace("color 9; }", "} novelty;"),
        GROUP_FORMS["xml"].replace("<segment-list>", "<novelty/><segment-list>", 1),
        GROUP_FORMS["xml"].replace("1</color></source-routing-path>", "1</color></source-routing-path><novelty/>"),
    ],
    ids=["log", "formal", "junos", "sros", "group", "group in XML", "after a group in XML"],
)
def test_a_note_gives_the_line_of_the_file(text):
    assert f"novelty (line {text[: text.index('novelty')].count(chr(10)) + 1})" in notes(text)


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_file_is_imported_or_refused(seed):
    """`check` raises for anything else."""
    chance, sound = random.Random(seed), list(fuzzing.seeds())
    for text in chance.choices(sound, k=25):
        word = chance.choice(list(re.finditer(rb"<([\w-]+)>[^<]*</\1>|[\w.:]+", text)))
        fuzzing.check(text[: word.start()] + chance.choice([b"", b"x", b"-1", b"{", b'"']) + text[word.end() :])
