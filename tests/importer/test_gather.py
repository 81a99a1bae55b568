"""The gather playbook, through ansible-playbook."""

import yaml

from plugins.plugin_utils.compiler.plan import compile_intent
from tests.bgp import wire
from tests.support.ansible import Workplace
from tests.support.environment import free_port
from tests.support.lab_server import lab_server
from tests.support.routers import router


def test_a_mixed_inventory_is_gathered_and_adopted(tmp_path, by_hand):
    here = Workplace(tmp_path)
    with lab_server() as pe1, router("cisco_iosxr", "cli") as pe2:
        pe1.call(pe1.load, by_hand("reference", "netconf"))
        pe2.change(by_hand("cisco_iosxr", "cli"))
        as_for_netcommon = {"ansible_connection": "network_cli", "ansible_network_os": "cisco.iosxr.iosxr"}
        hosts = {"pe1": pe1.variables, "pe2": pe2.server.variables | as_for_netcommon}
        here.inventory({name: own | {"srte_router_id": f"192.0.2.{name[-1]}"} for name, own in hosts.items()})

        run = here.play("srte.policy.gather", intent="intent.yml")
        assert run.status == 0, run.output
        assert "not represented: pe2: policy srte-auto is left out" in run.output
        text = (tmp_path / "intent.yml").read_text()
        assert "UNKNOWN" not in text
        found = [(each["name"], each["router-id"], each["platform"]) for each in yaml.safe_load(text)["headends"]]
        assert found == [("pe1", "192.0.2.1", "reference"), ("pe2", "192.0.2.2", "cisco_iosxr")]

        adopting = here.play("srte.policy.deploy", intent="intent.yml", adopt=True)
        assert adopting.recap == {"pe1": "changed", "pe2": "changed"}, adopting.output
        again = here.play("srte.policy.gather", intent="intent.yml")
        assert (again.status, set(again.recap.values())) == (0, {"ok"}), again.output


def test_a_router_that_is_down_stops_it_unless_that_is_allowed_and_files_join_in(tmp_path, by_hand):
    here = Workplace(tmp_path)
    here.write("saved/pe3.cfg", by_hand("nokia_sros", "cli"))
    here.write("saved/updates.hex", wire.announcement().hex())
    with lab_server() as pe1:
        here.inventory({"pe1": pe1, "pe2": pe1.variables | {"ansible_port": free_port()}})
        options = {"intent": "intent.yml", "files": ["saved"], "router_ids": {"pe1": "192.0.2.1"}, "asn": 65000}
        run = here.play("srte.policy.gather", **options)
        assert run.status != 0
        assert "pe2: cannot connect" in run.output
        assert not (tmp_path / "intent.yml").exists()

        run = here.play("srte.policy.gather", skip_unreachable=True, **options)
        assert run.status == 0, run.output
    assert "#   - pe2: cannot connect" in (tmp_path / "intent.yml").read_text()
    plan = compile_intent([tmp_path / "intent.yml"])
    assert sorted(plan.headends) == ["pe1", "pe3"]
    assert [route.distinguisher for route in plan.headends["pe1"].routes] == [7]
