"""Importing what an operator wrote, and deploying that with adopt, changes nothing but ownership marks.

The marks are names, descriptions and owner leaves. The routers' own trees are compared without those, so the judge is
not the code that turns a configuration into an intent.
"""

import json
import re

import pytest

from tests.support.rollouts import Network, outcomes
from tests.support.routers import EVERY_WAY, dialect_of, router
from tests.support.vendors import bodies, ours

NAMES = {"name", "path-name", "policy-name"}
POSITIONS = {"index", "segment-index", "seg-list-index"}  # only their order counts, and the lists keep that
REFERENCES = {"name", "segment-list-name", "maintenance-policy", "bfd-template"}
# What the import lists, and so must stay as it is.
LEFT_OUT = {
    "reference": [],
    "cisco_iosxr": ["srte-auto"],
    "frr": ["192.0.2.3", "spare", "bandwidth"],
    "huawei_vrp": ["srte-jumbo", "spare"],
    "juniper_junos": ["from-pce", "plain"],
    "nokia_sros": ["from-controllers", "for pe8", "slow-return"],
}
JUNOS_DEFAULT = ("sr-preference", 100)  # which we state outright


def behaviour(objects):
    """Each object that no other one names, with what it names put in place, and without marks."""
    trees = {
        ref: [each.body["tree"], each.body["other"]] if "tree" in each.body else [each.body, []]
        for ref, each in objects.items()
    }
    named = set()

    def plain(value, owner, nested=False):
        if isinstance(value, list):
            return [plain(each, owner, nested) for each in value]
        if not isinstance(value, dict):
            return value
        found = {}
        for leaf, member in value.items():
            targets = [ref for ref in trees if ref.key == (member,) and ref != owner and _may_name(leaf, ref, nested)]
            if targets:
                named.add(targets[0])
                found[leaf] = plain(trees[targets[0]], targets[0])
            elif leaf == "description":
                found |= {leaf: text} if (text := re.sub(r"^srte\.policy(\(\S*\))?(: )?", "", member)) else {}
            elif leaf not in (*NAMES, *POSITIONS, "owner", "srte.policy") and (leaf, member) != JUNOS_DEFAULT:
                found[leaf] = plain(member, owner, nested=True)
        return found

    whole = {ref: json.dumps([ref.kind, plain(tree, ref)], sort_keys=True) for ref, tree in trees.items()}
    return {ref: text for ref, text in whole.items() if ref not in named}


def _may_name(leaf, ref, nested):
    return leaf == ref.kind or (nested and leaf in REFERENCES and "list" in ref.kind)


def in_effect(objects):
    """Without segment lists and named templates that nothing uses, which do nothing."""
    idle = ("list", "source-routing-path-template", "maintenance-policy", "bfd-template")
    return sorted(text for ref, text in behaviour(objects).items() if not ref.kind.endswith(idle))


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_adopting_an_import_changes_nothing_but_marks(shell, by_hand, tmp_path, platform, transport):
    with router(platform, transport) as pe1:
        pe1.change(by_hand(platform, transport))
        before, login = pe1.objects(), pe1.variables
        live = [
            *("--router", f"pe1={login['ansible_user']}@{login['ansible_host']}:{login['ansible_port']}"),
            *("--platform", platform, "--transport", transport, "--router-id", "pe1=192.0.2.1"),
            *("--identity", login["ansible_private_key_file"], f"--ssh-args={login['ansible_ssh_common_args']}"),
        ]
        imported = shell.imported(*live)
        assert pe1.objects() == before
        assert not ours(before)
        listed = imported.left_out
        assert all(any(name in line for line in listed) for name in LEFT_OUT[platform]), listed

        network = Network({"pe1": pe1}, tmp_path / "routes")
        assert "not ours" in network.deploy(imported.path).error
        assert outcomes(network.converge(imported.path, adopt=True)) == {"pe1": "changed"}
        after = pe1.objects()
        assert in_effect(after) == in_effect(before) != []
        theirs = {ref: entry for ref, entry in after.items() if not entry.owned}
        assert bodies(theirs).items() <= bodies(before).items()
        assert bodies(ours(after)) == bodies(pe1.dialect.from_model(imported.plan.headends["pe1"].headend))
        assert outcomes(network.converge(imported.path)) == {"pe1": "unchanged"}

        again = shell.imported(*live)
        assert len(again.left_out) == len(listed), again.left_out
        assert outcomes(network.converge(again.path)) == {"pe1": "unchanged"}


@pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)
def test_the_judge_sees_a_change_of_behaviour(by_hand, platform, transport):
    dialect, text = dialect_of(platform, transport), by_hand(platform, transport)
    other = re.sub("16011|16009", "16099", text)
    assert in_effect(dialect.parse(other).objects) != in_effect(dialect.parse(text).objects)
