"""The drafts' whole procedure over real sockets: configuration in, routes in, state and BGP-LS out."""

import subprocess

import pytest
import yaml

from plugins.plugin_utils.bgp.link_state.nlri import key_of
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.outcome import outcomes_of, reports_of
from plugins.plugin_utils.schema.compile import STATE, YANG, headend_schema, search_path
from plugins.plugin_utils.schema.xml import from_xml, parse_xml
from tests.support.environment import EXAMPLES, eventually, program
from tests.support.lab import running_lab

TEMPLATES, METRIC, SLICES = ([EXAMPLES / f"{name}.yml"] for name in ("templates", "metric", "slices"))


def edited(sources, folder, *replacements):
    text = sources[0].read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    (folder / "edited.yml").write_text(text)
    return compile_intent([folder / "edited.yml"])


def roles(lab, router_id="192.0.2.1"):
    """As the controller sees them."""
    reports = lab.client.reports([router_id]).get(router_id, ())
    return {each.preference: "active" if each.active else "standby" if each.standby else "idle" for each in reports}


def converged(lab, plan=None):
    """Each headend does what `explain` predicts, and the controller has heard so."""
    plan = plan or lab.plan

    def summary(reports):
        return {key_of(each): (each.active, each.standby, each.valid, each.nrp, each.binding_sid) for each in reports}

    def agrees(headend):
        expected = outcomes_of(headend, plan.network.controller)
        reports = [report for outcome in expected for report in reports_of(headend.router_id, outcome)]
        heard = lab.client.reports([headend.router_id]).get(headend.router_id, ())
        return lab[headend.name].policies() == expected and summary(heard) == summary(reports)

    return eventually(lambda: all(agrees(each.headend) for each in plan.headends.values()), "the lab to converge")


@pytest.mark.parametrize("example", [TEMPLATES, METRIC, SLICES], ids=lambda sources: sources[0].stem)
def test_each_example_ends_as_explain_predicts_with_state_that_yanglint_accepts(tmp_path, example):
    with running_lab(example, tmp_path) as lab:
        lab.configure()
        lab.publish()
        converged(lab)
        assert lab.breaches == []
        (tmp_path / "get.xml").write_text(lab["pe1"].running_xml + lab["pe1"].state_xml)
    folders = [word for folder in search_path() for word in ("-p", folder)]
    command = [program("yanglint", "libyang2-tools"), *folders, "-t", "data", YANG / "srte-headend.yang"]
    subprocess.run([*command, tmp_path / "get.xml"], check=True)


def test_the_state_shows_the_metric_the_template_the_nrp_and_each_segments_bli(tmp_path):
    with running_lab(SLICES, tmp_path) as lab:
        lab.configure()
        lab.publish()
        converged(lab)
        state = from_xml(headend_schema(), parse_xml(lab["pe1"].state_xml))[STATE]
    (policy,) = state["policies"]["policy"]
    assert (state["router-id"], policy["metric-type"], policy["metric"]) == ("192.0.2.1", "min-delay", 850)
    (active,) = (path for path in policy["candidate-paths"]["candidate-path"] if path["role"] == "active")
    assert (active["attributes"]["ifit"]["interval"], active["nrp"]) == (30, 100)
    (segment_list,) = active["segment-lists"]["segment-list"]
    assert [segment["bli"] for segment in segment_list["segments"]["segment"]] == ["100", "100", "250"]


def test_the_inventory_logs_an_independent_ssh_client_in_with_host_keys_checked(tmp_path):
    with running_lab(TEMPLATES, tmp_path / "50% of a folder", controller=None) as lab:
        group = yaml.safe_load(lab.inventory.read_text())["headends"]
        host = group["vars"] | group["hosts"]["pe1"]
        assert host == lab["pe1"].variables
        assert lab["pe1"].target.known_hosts[0] == lab.inventory.with_name("known_hosts")
        ssh = f"{program('ssh', 'openssh-client')} -F none -o BatchMode=yes -o StrictHostKeyChecking=yes"
        login = f"{host['ansible_ssh_common_args']} -i client_key -p {host['ansible_port']} -l {host['ansible_user']}"
        base = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"'
        capabilities = "<capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities>"
        requests = (f'<rpc {base} message-id="1"><{name}/></rpc>]]>]]>' for name in ("get", "close-session"))
        client = subprocess.Popen(
            f"exec {ssh} {login} {host['ansible_host']} -s netconf",
            shell=True,
            cwd=lab.inventory.parent,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        with client:
            client.stdin.write(f"<hello {base}>{capabilities}</hello>]]>]]>{''.join(requests)}")
            client.stdin.flush()
            assert "<router-id>192.0.2.1</router-id>" in client.stdout.read()


def test_a_template_takes_effect_though_it_comes_after_the_route_and_the_gap_is_a_breach(tmp_path):
    with running_lab(TEMPLATES, tmp_path) as lab:
        lab.publish()
        eventually(lambda: roles(lab) == {200: "active", 100: "idle"}, "the paths to run unprotected")
        lab.configure()
        converged(lab)
        assert roles(lab) == {200: "active", 100: "standby"}
        assert sorted((each.lacks, each.id, each.cause.name) for each in lab.breaches) == [
            ("template", 1, "ARRIVED"),
            ("template", 2, "ARRIVED"),
        ]


def test_a_failed_sid_and_a_rejected_route_show_in_bgp_ls(tmp_path):
    with running_lab(TEMPLATES, tmp_path) as lab:
        lab.configure()
        lab.publish()
        lab["pe1"].fail(16001, 16004)
        eventually(lambda: roles(lab) == {200: "idle", 100: "active"}, "the backup to take over")
        lab["pe1"].reject((100, "192.0.2.2"))
        eventually(lambda: roles(lab) == {}, "the reports to be withdrawn")
        assert lab.client.holdings()["pe1"].sent
        lab["pe1"].fail()
        lab["pe1"].reject()
        converged(lab)


def test_the_controller_never_takes_the_intents_peers_or_listener(tmp_path):
    plan = edited(SLICES, tmp_path, ("  peers:", "  listen: {address: 192.0.2.100}\n  peers:"))
    with running_lab(SLICES, tmp_path) as lab:
        assert lab.publish(plan).settings == ()
        status = lab.client.status()
        assert ([peer.address for peer in status.peers], status.listen) == (["127.1.0.1", "127.1.0.2"], None)
        assert not lab.publish(plan).changed


@pytest.mark.parametrize("controller", ["embedded", "process"])
def test_the_lab_follows_the_published_identity_and_code_points_and_their_revert(tmp_path, controller):
    plan = edited(
        SLICES,
        tmp_path,
        ("65000", "4200000000"),
        ("192.0.2.100", "192.0.2.99"),
        ("{template: 126, bli-list: 126,", "{template: 127, link-state-nrp: 1299, bli-list: 125,"),
    )
    with running_lab(SLICES, tmp_path, controller) as lab:
        lab.configure()
        lab.publish()
        converged(lab)
        transaction = lab.publish(plan, confirm_within=600).transaction
        converged(lab, plan)
        lab.client.cancel(transaction)
        converged(lab)


def test_headends_keep_their_routes_while_a_killed_controller_is_away(tmp_path):
    plan = edited(TEMPLATES, tmp_path, ("preference: 100", "preference: 50"))
    with running_lab(TEMPLATES, tmp_path, "process") as lab:
        lab.configure()
        lab.publish()
        converged(lab)
        lab.controller.kill()
        eventually(lambda: not lab["pe1"].established, "the session to end")
        assert len(lab["pe1"].routes()) == 2
        lab.controller.start()
        converged(lab)
        lab.publish(plan)
        converged(lab, plan)
        assert lab.breaches == []
