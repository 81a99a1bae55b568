"""Other people's configurations: each policy is imported or listed, and what is imported comes out as it went in.

index.json, which we did not derive with our own parser, says which policies a file has. The comparison of lines does
not use our parser either.
"""

import json
import re
from functools import cache
from typing import NamedTuple

import yaml

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.importer.assemble import import_intent
from plugins.plugin_utils.importer.saved.read import read_files
from plugins.plugin_utils.importer.sources import Hints
from plugins.plugin_utils.model.errors import SrteError
from tests.support.environment import ROOT, shared
from tests.support.routers import dialect_of

# What may differ between the original's lines and ours, as a pattern and its replacement. Besides these, the names of
# segment lists and the indexes of their hops may differ, and so may the order of lines.
SAME_MEANING = {
    "cisco_iosxr": [
        (r"^policy \S+", "policy"),
        (r"dynamic / pce$", "dynamic / pcep"),
        (r"^(on-demand color \d+) / dynamic / sid-algorithm", r"\1 / constraints / segments / sid-algorithm"),
    ],
    "frr": [
        (r" / name \S+$", ""),
        (r"(candidate-path preference \d+) name \S+", r"\1"),
    ],
}


class Fate(NamedTuple):
    file: str
    policy: dict  # its entry in index.json
    original: set | None  # its statements, and ours; None if it was not imported
    rendered: set | None
    notes: list  # those that tell why it was not

    def __str__(self):
        return f"{self.file}: {self.policy['name']}"


@cache
def fates():
    folder = shared("real-configs")
    return [fate for entry in json.loads((folder / "index.json").read_text()) for fate in _fates_in(folder, entry)]


def share_imported():
    """How many of the policies import, and how many there are."""
    return sum(fate.rendered is not None for fate in fates()), len(fates())


def _fates_in(folder, entry):
    file, platform = folder / entry["file"], entry["vendor"]
    try:
        result = import_intent(read_files([file], Hints(), []), Hints())
    except SrteError as refusal:
        by_name = [str(refusal)] if platform == "arista_eos" and "Arista EOS" in str(refusal) else []
        return [Fate(entry["file"], policy, None, None, by_name) for policy in entry["policies"]]
    (plan,) = compile_intent([yaml.safe_load(result.text)]).headends.values()
    assert plan.headend.platform == platform, file
    held = {(each.color, each.endpoint or None) for each in plan.headend.all_policies}
    assert held <= {(each["color"], each["endpoint"]) for each in entry["policies"]}, file
    dialect = dialect_of(platform, "cli")
    texts = (file.read_text(), dialect.render(dialect.from_model(plan.headend)))
    return [
        Fate(entry["file"], policy, *(_statements_of(policy, platform, text) for text in texts), [])
        if (policy["color"], policy["endpoint"]) in held
        else Fate(entry["file"], policy, None, None, [note for note in result.left_out if _names(note, policy)])
        for policy in entry["policies"]
    ]


def _names(note, policy):
    color, endpoint = policy["color"], re.escape(policy["endpoint"] or "")
    by_key = rf"(color|policy) {color} (to |endpoint )?{endpoint}"
    return re.search(rf"({re.escape(policy['name'])}|{by_key})(?![\w.-])", note)


def _lines(text):
    """Each line under segment-routing traffic-eng, after those that it is indented under."""
    above = []
    for line in text.splitlines():
        words, indent = " ".join(line.split()), len(line) - len(line.lstrip())
        if words not in ("", "exit") and not words.startswith("!"):
            above = [*(each for each in above if each[0] < indent), (indent, words)]
            if (path := [words for _, words in above])[:2] == ["segment-routing", "traffic-eng"] and path[2:]:
                yield path[2:]


def _statements_of(policy, platform, text):
    """The policy's innermost lines, each after those above it, with a segment list's hops in place of its name."""
    lines, hops = list(_lines(text)), {}
    for path in lines:
        if hop := re.fullmatch(
            r"(?:segment-lists / )?segment-list (\S+) / (?:srv6 / )?index (\d+) (.+)", " / ".join(path)
        ):
            hops.setdefault(hop[1], {})[int(hop[2])] = hop[3]
    color, endpoint = policy["color"], re.escape(policy["endpoint"] or "")
    key = rf"(policy )?color {color} end-?point (ipv[46] )?{endpoint}" if endpoint else f"on-demand color {color}"
    (head,) = {path[0] for path in lines if re.fullmatch(key, path[-1])}
    found = set()
    for statement in (" / ".join(path) for path in lines if path[0] == head):
        statement = re.sub(
            r"segment-list (\S+)", lambda name: str([hop for _, hop in sorted(hops[name[1]].items())]), statement
        )
        for pattern, replacement in SAME_MEANING[platform]:
            statement = re.sub(pattern, replacement, statement)
        found.add(statement)
    return {each for each in found if not any(other.startswith(f"{each} / ") for other in found)}


def test_the_manual_states_the_share_that_imports():
    (imported, total), files = share_imported(), json.loads((shared("real-configs") / "index.json").read_text())
    stated = f"Of the {total} policies and on-demand colors in {len(files)} public configurations, {imported} import."
    assert stated in (ROOT / "docs/import.md").read_text()


def test_every_policy_is_imported_or_listed():
    assert [str(fate) for fate in fates() if fate.rendered is None and not fate.notes] == []


def test_an_imported_policy_is_written_in_its_original_lines():
    imported = [fate for fate in fates() if fate.rendered is not None]
    assert imported and all(fate.original for fate in imported)
    assert {str(fate): fate.rendered for fate in imported} == {str(fate): fate.original for fate in imported}


def test_a_policy_stays_out_only_for_what_an_intent_cannot_say():
    """Each pattern must be among the reasons of the policies in that file."""
    reasons = {
        "arista_eos/": "Arista EOS",
        "juniper_junos/netlab-example": "no color",
        "cisco_iosxr/design--ogs-2022-07-01-cst-implementation-guide-5-7.cfg": "performance-measurement",
        "cisco_iosxr/design--_blogs-2023-08-24-cst-routed-optical-2_1-0.cfg": "reverse-path.*performance-measurement",
        "cisco_iosxr/design--_blogs-2023-08-24-cst-routed-optical-2_1-4.cfg": "bandwidth.*no candidate path",
        "frr/frr--isis_sr_te_topo1": "no candidate path",
        "frr/frr--segment_routing_no_cmds": "no candidate path",
        "frr/frr--doc-5": "bandwidth",
        "frr/frr--doc-9": "bandwidth",
    }
    for fate in (each for each in fates() if each.rendered is None):
        pattern = next((pattern for start, pattern in reasons.items() if fate.file.startswith(start)), None)
        assert pattern and re.search(pattern, " ".join(fate.notes)), f"{fate}: {fate.notes}"
