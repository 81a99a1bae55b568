"""Our XML and a user's, against the vendors' own YANG: in yanglint, and through --schemas."""

import re
import shutil
import subprocess
from functools import cache

import pytest

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.outputs import configurations
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.dialects.netconf import XmlDialect
from plugins.plugin_utils.schema.foreign import SchemaFolder
from tests.support.environment import EXAMPLES, program, shared
from tests.support.netconfd import vendor_modules
from tests.support.routers import EVERY_WAY, dialect_of
from tests.support.vendors import example

VENDORS = [name for name, transport in EVERY_WAY if transport == "netconf" and name != "reference"]
every_vendor = pytest.mark.parametrize("platform", VENDORS)

_HUAWEI = ("srpolicy", "srpolicy-deviations-NE8000", "net-slice", "bfd", "bgp-srpolicy", "bgp-ipv6-srpolicy")
# A pattern in the built XML and what takes its place.
BREAKAGES = {
    "a bad value": (r"<(color|color-value)>\d+<", r"<\1>BROKEN<"),
    "an unknown leaf": (r"<(color|color-value)>", r"<BROKEN/><\1>"),
}
PROBES = """module probes {
  namespace "urn:example:probes";
  prefix p;
  list probe {
    key name;
    leaf name { type string; }
    leaf target { type string; mandatory true; }
    leaf follows { type leafref { path "/probe/name"; } }
    leaf count { type uint8; }
  }
}
"""
PROBE = '<probe xmlns="urn:example:probes">\n  <name>{}</name>\n  {}\n</probe>\n'


def yang(folder=""):
    return shared(f"vendors/yang/{folder}")


def intent_of(platform):
    return EXAMPLES / f"vendors/{platform}.yml"


@cache
def built(platform):
    (xml,) = (text for name, text in configurations(compile_intent([intent_of(platform)])).items() if ".xml" in name)
    return xml


def broken(platform, how):
    return re.sub(*BREAKAGES[how], built(platform), count=1)


def written(folder, text, name="router.xml"):
    (folder / name).write_text(text)
    return folder / name


def yanglint(platform, file):
    folder = yang(platform)
    if platform == "huawei_vrp":
        modules = [*yang("huawei_vrp_workaround").glob("*.yang"), *(folder / f"huawei-{each}.yang" for each in _HUAWEI)]
    elif platform == "nokia_sros":
        modules = ["-p", yang("nokia_sros_standin"), folder / "nokia-conf.yang"]
    else:
        modules = [folder / "frr-pathd.yang"] if platform == "frr" else vendor_modules(platform)
    command = [program("yanglint", "libyang2-tools"), "-i", "-e", "-t", "config", "-p", folder, *modules, file]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture
def validate(capsys):
    def run(file, *folders):
        status = main(["validate", str(file), *(f"--schemas={folder}" for folder in folders)])
        return status, capsys.readouterr().err

    return run


@every_vendor
def test_yanglint_takes_the_example_and_refuses_it_broken(platform, tmp_path):
    done = yanglint(platform, written(tmp_path, built(platform)))
    assert done.returncode == 0, done.stderr
    for how in BREAKAGES:
        done = yanglint(platform, written(tmp_path, broken(platform, how)))
        assert done.returncode and "BROKEN" in done.stderr


def test_the_tree_behind_frrs_command_line_is_that_of_its_yang(tmp_path):
    tree = XmlDialect(dialect_of("frr", "cli").model)
    xml = tree.render(tree.from_model(example("frr")))
    assert yanglint("frr", written(tmp_path, xml)).returncode == 0
    assert yanglint("frr", written(tmp_path, xml.replace(">16011<", ">3<"))).returncode


@every_vendor
@pytest.mark.parametrize("parent", [False, True], ids=["its-own-folder", "the-parent-of-all"])
def test_the_example_passes_as_an_intent_and_as_a_file(platform, parent, validate, tmp_path):
    folder = yang() if parent else yang(platform)
    blind_spot = {"huawei_vrp": "too large for libyang", "nokia_sros": not parent and "lacks nokia-conf"}.get(platform)
    for file in (intent_of(platform), written(tmp_path, built(platform))):
        status, said = validate(file, folder)
        assert status == 0
        assert blind_spot in said if blind_spot else said == ""


@every_vendor
@pytest.mark.parametrize(("how", "parent"), list(zip(BREAKAGES, (False, True), strict=True)))
def test_a_broken_file_is_reported_at_its_line(platform, how, parent, validate, tmp_path):
    text = f'<?xml version="1.0"?>\n<!-- saved\nby hand -->\n<config>\n{broken(platform, how)}</config>\n'
    line = text[: text.index("BROKEN")].count("\n") + 1
    status, said = validate(file := written(tmp_path, text), yang() if parent else yang(platform))
    assert status == 1 and said.startswith(f"{file}:{line}: ") and "BROKEN" in said


def test_an_intent_that_the_routers_release_refuses_is_reported_at_its_headend(validate, tmp_path):
    release = shutil.copytree(yang("juniper_junos"), tmp_path / "older", copy_function=shutil.copyfile)
    for module in release.glob("junos-conf-protocols*.yang"):
        module.write_text(module.read_text().replace("leaf sr-preference ", "leaf other-preference "))
    intent = intent_of("juniper_junos")
    line = intent.read_text().split("\n").index("  - name: junos1") + 1
    status, said = validate(intent, release)
    assert status == 1 and said.startswith(f"{intent}:{line}: junos1: the vendor's YANG refuses")
    assert "sr-preference" in said


def test_another_vendors_folder_is_no_silent_pass(validate, tmp_path):
    status, said = validate(intent_of("nokia_sros"), yang("cisco_iosxr"))
    assert status == 0 and "none of the schema folders is for nokia_sros" in said
    status, said = validate(written(tmp_path, built("nokia_sros")), yang("cisco_iosxr"))
    assert status == 1 and "urn:nokia.com" in said


@pytest.mark.parametrize(
    ("text", "place", "reason"),
    [
        (PROBE.format("a", "<target/>") + PROBE.format("b/c", "<target/>\n<follows>z</follows>"), ":8", "leafref"),
        (PROBE.format("a", "<target/>") + PROBE.format("b", ""), ":5", 'Mandatory node "target"'),
        ("\n\n" + PROBE.format("a", "<count>256</count>"), ":5", "256"),
        ("\n" + PROBE.format("a", "<count>1</cuont>"), ":4", "not well-formed"),
        ('<!DOCTYPE probe [<!ENTITY a "b">]>\n' + PROBE.format("&a;", "<target/>"), ":1", "DTD"),
        ("<config/>", "", "no configuration"),
    ],
)
def test_any_yang_will_do_and_each_fault_has_its_place(text, place, reason, validate, tmp_path):
    written(tmp_path, PROBES, "probes.yang")
    status, said = validate(file := written(tmp_path, text), tmp_path)
    assert status == 1 and said.startswith(f"{file}{place}: ") and reason in said


def test_several_faults_are_reported_at_once(validate, tmp_path):
    written(tmp_path, PROBES, "probes.yang")
    file = written(tmp_path, PROBE.format("a", "<count>256</count>") + PROBE.format("b", "<cuont/>"))
    assert re.findall(r"(?m)^\S+:(\d+): ", validate(file, tmp_path)[1]) == ["3", "7"]


def test_missing_or_broken_schemas_are_named(validate, tmp_path):
    file = written(tmp_path, PROBE.format("a", "<target/>"))
    assert "Name the vendor's YANG with --schemas" in validate(file)[1]
    assert validate(file, tmp_path)[1].startswith(f"{tmp_path}: there is no .yang file here")
    assert "no such folder" in validate(intent_of("nokia_sros"), tmp_path / "absent")[1]
    module = written(tmp_path, PROBES.replace("uint8", "uint9"), "probes.yang")
    status, said = validate(file, tmp_path)
    assert status == 1 and said.startswith(f"{module}: it does not load")


def test_a_pattern_that_libyang_cannot_compile_is_passed_over_and_noted():
    schemas = SchemaFolder([yang("huawei_vrp")])
    assert schemas.problems(built("huawei_vrp")) == []
    assert any("too large for libyang" in note for note in schemas.skipped)
