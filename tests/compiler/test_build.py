"""From an intent to files."""

import json
import random
import subprocess

import pytest
import yaml

from plugins.plugin_utils.bgp.decode import decode_update
from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.outputs import configurations
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.policy import CandidatePath
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.model.route import distinguisher_of
from tests.support.environment import EXAMPLES, program
from tests.support.intents import CONTROLLER, fleet, headend, intent, path, policy, static


def updates_of(source, name="pe1"):
    return compile_intent([source]).headends[name].advertisement.updates


def test_the_drafts_example_gives_the_octets_worked_out_from_the_rfcs():
    primary, _ = updates_of(EXAMPLES / "templates.yml")
    assert bytes.fromhex("60 c0c80201 00000064 c0000202") in primary  # 96 bits: distinguisher, color, endpoint
    assert bytes.fromhex("0102 c0000201 0000") in primary  # the route target is the router ID
    assert bytes.fromhex("0c06 0000 000000c8  0d06 0000 05dc0000") in primary  # preference 200; binding SID 24000
    assert bytes.fromhex("7e06 0000 00000001") in primary  # Template ID 1, without a name
    assert bytes.fromhex("0906 0000 00000002  0106 0000 03e840ff") in primary  # weight 2, then label 16004


@pytest.mark.parametrize(("preference", "expected"), [(200, 0xC0C80201), (0, 0xC0000201), (0x12345678, 0x96781035)])
def test_a_derived_distinguisher_never_changes(preference, expected):
    assert distinguisher_of("192.0.2.1", CandidatePath(preference, ()), "xor") == expected


def test_headends_that_share_color_and_endpoint_get_different_routes():
    plan = compile_intent([fleet(policy(path(200), path(100)), size=50)])
    assert len({route[:3] for each in plan.headends.values() for route in each.routes}) == 100


@pytest.mark.parametrize("example", ["templates.yml", "slices.yml", "metric.yml"])
@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_writing_changes_no_byte(example, seed):
    chance = random.Random(seed)

    def shuffled(value, key=None):
        if isinstance(value, dict):
            return {name: shuffled(value[name], name) for name in chance.sample(list(value), len(value))}
        if isinstance(value, list):
            items = [shuffled(item) for item in value]
            return items if key in ("segments", "bli") else chance.sample(items, len(items))
        return value

    def output(source):
        plan = compile_intent([source])
        return configurations(plan), [each.advertisement.updates for each in plan.headends.values()]

    assert output(shuffled(yaml.load((EXAMPLES / example).read_text(), yaml.BaseLoader))) == output(EXAMPLES / example)


def test_lists_that_differ_only_beside_their_segments_are_ordered_too():
    lists = [{"segments": [16], "weight": weight} for weight in (1, 2)]
    one, other = (intent(headend(policy({"preference": 1, "segment-lists": each}))) for each in (lists, lists[::-1]))
    assert updates_of(one) == updates_of(other)


def test_a_headend_gets_what_it_uses_owns_and_preloads_and_its_own_shadows_the_networks():
    pe1, pe2 = compile_intent([EXAMPLES / "slices.yml"]).network.headends.values()
    assert (list(pe1.templates), list(pe1.nrps), list(pe2.templates), list(pe2.nrps)) == ([10, 11], [100], [10], [200])
    assert (pe1.templates[10].name, pe2.templates[10].name) == ("measured", None)


def test_a_switch_that_is_off_is_written_and_one_that_is_absent_is_not():
    data = intent(headend(policy(path(template=1))), templates=[{"id": 1, "hot-standby": False}])
    xml = configurations(compile_intent([data]))["headends/pe1.xml"]
    assert "<hot-standby>false</hot-standby>" in xml
    assert "traffic-statistics" not in xml


def test_a_static_policy_is_configured_and_not_advertised():
    plan = compile_intent([intent(headend(static()))])
    assert plan.headends["pe1"].advertisement.updates == ()
    assert "<label>16001</label>" in configurations(plan)["headends/pe1.xml"]


def test_a_code_point_can_be_overridden():
    (update,) = updates_of(intent(headend(policy(path(template=1))), code_points={"template": 125}))
    assert decode_update(update, CodePoints(template=125)).routes[0].path.template == 1
    assert decode_update(update, CodePoints()).routes[0].path.template is None


def test_under_unsupported_warn_what_a_peer_blocks_is_listed_and_left_out():
    controller = CONTROLLER | {"peers": [{"address": "192.0.2.250", "asn": 65000, "extensions": ["template"]}]}
    plan = compile_intent([intent(headend(policy(path(template=1, nrp=1)), unsupported="warn"), controller=controller)])
    assert [each.message for each in plan.warnings] == ["left out: peer 192.0.2.250 does not pass the NRP sub-TLV"]
    (route,) = decode_update(plan.headends["pe1"].advertisement.updates[0], CodePoints()).routes
    assert (route.path.template, route.path.nrp) == (1, None)


def test_an_update_over_4096_octets_is_an_error_at_its_path():
    with pytest.raises(InvalidIntent, match=r"pe1, color 100 to 192.0.2.200, preference 100: .*4,?096"):
        compile_intent([intent(headend(policy(path(segments=list(range(16, 616))))))])


def test_build_writes_the_documented_files_and_tshark_reads_the_capture(tmp_path):
    assert main(["build", str(EXAMPLES / "templates.yml"), "-o", str(tmp_path), "--pcap", "--json"]) == 0
    files = sorted(str(file.relative_to(tmp_path)) for file in tmp_path.rglob("*") if file.is_file())
    assert files == ["bgp/updates.bin", "bgp/updates.json", "bgp/updates.pcap", "headends/pe1.xml"]
    assert len(json.loads((tmp_path / "bgp/updates.json").read_text())) == 2
    fields = ["-T", "fields", "-e", "bgp.sr_policy_nlri_distinguisher", "-e", "bgp.sr_policy_nlri_endpoint_ipv4"]
    read = subprocess.check_output(
        [program("tshark", "tshark"), "-r", tmp_path / "bgp/updates.pcap", *fields], text=True
    )
    assert read.split() == ["c0c80201", "192.0.2.2", "c0640201", "192.0.2.2"]


def test_a_rebuild_removes_what_is_stale_and_nothing_else(tmp_path, capsys):
    main(["build", str(EXAMPLES / "slices.yml"), "-o", str(tmp_path), "--pcap"])
    (tmp_path / "headends/notes.txt").touch()
    main(["build", str(EXAMPLES / "templates.yml"), "-o", str(tmp_path)])
    assert sorted(file.name for file in tmp_path.glob("*/*")) == ["notes.txt", "pe1.xml", "updates.bin"]
    assert "pe2.xml" in capsys.readouterr().out


def test_a_folder_that_cannot_be_written_gets_no_file(tmp_path, capsys):
    (tmp_path / "bgp").touch()
    assert main(["build", str(EXAMPLES / "slices.yml"), "-o", str(tmp_path)]) == 1
    assert "cannot be written" in capsys.readouterr().err
    assert [file.name for file in tmp_path.rglob("*") if file.is_file()] == ["bgp"]


def test_validate_gives_json_and_exit_statuses(tmp_path, capsys):
    (tmp_path / "a.yml").write_text("templates: [{id: x}]")
    assert main(["validate", str(tmp_path), "--json"]) == 1
    assert [(each["line"], each["severity"]) for each in json.loads(capsys.readouterr().out)["problems"]] == [
        (1, "error")
    ]
    assert main(["validate", str(EXAMPLES / "slices.yml")]) == 0
    assert capsys.readouterr().out == "Valid: 2 headends, 3 policies, 4 candidate paths.\n"
    with pytest.raises(SystemExit, match="2"):
        main(["validate"])
