"""`distinguishers: hashed`, from the formula to all that depends on it."""

import json
import random
from ipaddress import IPv4Address

import pytest
import yaml

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.outputs import configurations
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.policy import CandidatePath
from plugins.plugin_utils.model.route import distinguisher_of
from tests.support.intents import CONTROLLER, headend, intent, path, policy
from tests.support.offline import refusal

HASHED = CONTROLLER | {"distinguishers": "hashed"}
PE1_AT_200 = 3611442518


def hashed(router_id, preference):
    return distinguisher_of(router_id, CandidatePath(preference, ()), "hashed")


def sites(numbers, *preferences, **more):
    to_the_hub = policy(*map(path, preferences))
    return intent(*(headend(to_the_hub, number=n) | {"router-id": f"10.{n}.0.1"} for n in numbers), **more)


@pytest.mark.parametrize(
    ("router_id", "preference", "expected"),
    [
        # MurmurHash3 of no bytes is its finalizer applied to the seed. These two are its values for 1 and 2**32 - 1.
        ("0.0.0.1", 0, 0x514E28B7),
        ("255.255.255.255", 0, 0x81F16F39),
        ("0.0.0.1", 0xFFFFFFFF, 0xAEB1D748),
        ("192.0.2.1", 200, PE1_AT_200),
        ("10.100.0.1", 100, 3914420046),
    ],
)
def test_the_formula_never_changes(router_id, preference, expected):
    assert hashed(router_id, preference) == expected


def test_a_stated_distinguisher_wins():
    assert distinguisher_of("192.0.2.1", CandidatePath(200, (), distinguisher=7), "hashed") == 7


def test_the_clash_names_the_other_formula_and_that_cures_it(tmp_path):
    assert "set distinguishers: hashed on the controller" in refusal(tmp_path, sites((100, 200), 200, 100))
    assert not compile_intent([sites(range(1, 201), 200, 100, controller=HASHED)]).warnings


@pytest.mark.parametrize(("controller", "taken"), [(HASHED, PE1_AT_200), (CONTROLLER, 7)])
def test_a_clash_that_hashing_would_not_cure_does_not_advise_it(tmp_path, controller, taken):
    first = path(200) if controller is HASHED else path(200, distinguisher=taken)
    both = headend(policy(first)), headend(policy(path(100, distinguisher=taken)), number=2)
    said = refusal(tmp_path, intent(*both, controller=controller))
    assert f"distinguisher {taken} is also that of pe1" in said and "hashed" not in said


def clashes(router_ids, preferences):
    return len(router_ids) * len(preferences) - len({hashed(a, p) for a in router_ids for p in preferences})


@pytest.mark.parametrize("shift", [0, 2, 8, 12, 16])
@pytest.mark.parametrize("preferences", [(200, 100), (2, 1), (110, 100), (400, 300, 200, 100), range(1, 11)])
def test_a_thousand_sites_in_a_regular_plan_do_not_clash(shift, preferences):
    assert clashes([str(IPv4Address("10.0.0.1") + (site << shift)) for site in range(1000)], preferences) == 0


def test_clashes_among_a_thousand_scattered_sites_are_rare():
    draw = random.Random(1)
    networks = ([str(IPv4Address(0x0A000000 + n)) for n in draw.sample(range(1 << 24), 1000)] for _ in range(100))
    assert sum(clashes(each, (200, 100)) > 0 for each in networks) <= 1


def test_the_route_and_both_junos_dialects_agree():
    plan = compile_intent([intent(headend(policy(path(200, template=1)), platform="juniper_junos"), controller=HASHED)])
    assert [route.distinguisher for route in plan.headends["pe1"].routes] == [PE1_AT_200]
    assert PE1_AT_200.to_bytes(4) in plan.headends["pe1"].advertisement.updates[0]
    files = configurations(plan)
    assert f"route-distinguisher {PE1_AT_200}\n" in files["headends/pe1.cfg"]
    assert f"<route-distinguisher>{PE1_AT_200}<" in files["headends/pe1.xml"]


def test_explain_shows_it(tmp_path, capsys):
    (file := tmp_path / "a.yml").write_text(yaml.safe_dump(intent(headend(policy(path(200))), controller=HASHED)))
    assert main(["explain", str(file), "--json"]) == 0
    (explained,) = json.loads(capsys.readouterr().out)["headends"][0]["policies"][0]["candidate-paths"]
    assert explained["discriminator"] == PE1_AT_200


@pytest.mark.parametrize("controller", [HASHED, CONTROLLER])
def test_an_import_finds_the_formula_and_the_junos_bindings(tmp_path, controller):
    paths = path(200, template=1), path(100, template=1), path(50, distinguisher=7)
    written = intent(headend(policy(*paths), platform="juniper_junos"), controller=controller)
    (file := tmp_path / "a.yml").write_text(yaml.safe_dump(written))
    assert main(["build", str(file), "-o", str(tmp_path)]) == 0
    sources = [str(tmp_path / "headends/pe1.xml"), str(tmp_path / "bgp/updates.bin")]
    assert main(["import", *sources, "--router-id", "pe1=192.0.2.1", "-o", str(tmp_path / "b.yml")]) == 0
    imported, original = compile_intent([tmp_path / "b.yml"]), compile_intent([file])
    assert imported.network.controller.distinguishers == original.network.controller.distinguishers
    assert imported.headends["pe1"].headend.policies == original.headends["pe1"].headend.policies
