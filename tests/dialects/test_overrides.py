"""A user's own Jinja templates."""

import re
from dataclasses import replace

import pytest

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.dialects.base import Overrides
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.platforms import platform_named
from tests.support.environment import EXAMPLES, ROOT
from tests.support.intents import headend, intent, path, policy, template
from tests.support.routers import EVERY_WAY, dialect_of, router
from tests.support.vendors import example, ours, push, read

JUNOS_TEMPLATE = "protocols source-packet-routing source-routing-path-template srte-1"


def overriding(folder, name, text):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)
    return folder


def documented(folder, keyword):
    (text,) = re.findall(r"(?s)```jinja\n(.*?)```", (ROOT / "docs/platforms.md").read_text())
    return overriding(folder, "juniper_junos/templates.j2", text.replace("YOUR-KEYWORD", keyword))


def test_the_documented_template_writes_an_augmented_leaf_that_is_then_changed_and_removed(tmp_path):
    # The stand-in knows no DSCP, so the leaf goes into a statement that it takes and our grammar lacks.
    keyword = "bfd-liveness-detection sbfd remote-discriminator"
    jinja = documented(tmp_path, keyword)
    junos = headend(policy(path(template=1)), platform="juniper_junos", unsupported="warn")
    with router("juniper_junos", "cli") as device, device.session() as session:
        for leaf in ({"probe-dscp": 48}, {"probe-dscp": 46}, {}):
            sources = [EXAMPLES / "augment/example-probes.yang", intent(junos, templates=[template(1, **leaf)])]
            plan = compile_intent(sources, jinja=jinja)
            assert len(plan.warnings) == len(leaf)
            dialect = plan.dialect("pe1", "cli")
            wanted = dialect.from_model(plan.headends["pe1"].headend)
            push(session, dialect, ours(read(session, dialect)), wanted)
            found = re.findall(rf"set {JUNOS_TEMPLATE} {keyword} (\d+)", device.read())
            assert list(map(int, found)) == list(leaf.values())
            assert dialect.diff(ours(read(session, dialect)), wanted) == ""


def test_build_takes_the_folder_and_leaves_the_other_templates_and_the_xml_alone(tmp_path):
    line = f"set {JUNOS_TEMPLATE} bfd-liveness-detection no-router-alert-option"
    jinja = overriding(
        tmp_path / "jinja", "juniper_junos/templates.j2", f'{{% include "builtin/templates.j2" %}}{line}'
    )
    source = str(EXAMPLES / "vendors/juniper_junos.yml")
    assert main(["build", source, "-o", str(tmp_path / "plain")]) == 0
    assert main(["build", source, "-o", str(tmp_path / "own"), "--jinja", str(jinja)]) == 0

    def lines(build, suffix):
        return set((tmp_path / build / f"headends/junos1.{suffix}").read_text().splitlines())

    assert lines("own", "cfg") ^ lines("plain", "cfg") == {line}
    assert lines("own", "xml") == lines("plain", "xml")


@pytest.mark.parametrize(
    ("name", "text", "place", "reason"),
    [
        ("frr/policies.j2", "\n{% for %}", "frr/policies.j2:2", "Expected an expression"),
        ("frr/policies.j2", "\n\n{{ polcy }}", "frr/policies.j2:3", "'polcy' is undefined"),
        ("frr/policies.j2", "{{ 1 / 0 }}", "frr/policies.j2:1", "division by zero"),
        ("frr/policies.j2", "{{ headend.srv6_locator }}", "frr/policies.j2:1", "the intent does not state"),
        ("frr/policies.j2", '{% include "absent.j2" %}', "frr/policies.j2:1", "there is no template absent.j2"),
        ("frr/policies.j2", '{% include "policies.j2" %}', "frr/policies.j2:1", "recursion"),
        ("frr/policies.j2", "{{ segment_lists.clear() }}", "frr/policies.j2:1", "unsafe"),
        ("frr/policies.j2", "hostname other", "frr/policies.j2", "is part of nothing that carries our mark"),
        ("frr/policies.j2", "segment-routing ?", "frr/policies.j2", "cannot be typed"),
        ("frr/policies.j2", "caf\udce9", "frr/policies.j2", "'utf-8' codec"),
        ("frr/policy.j2", "", "frr/policy.j2", "Did you mean policies.j2?"),
        ("frrr/policies.j2", "", "frrr", "Did you mean frr?"),
        ("policies.j2", "", "policies.j2", "overrides nothing"),
    ],
    ids=ascii,
)
def test_a_faulty_template_is_found_offline_at_its_place(name, text, place, reason, tmp_path, capsys):
    overriding(tmp_path, name, "")
    (tmp_path / name).write_text(text, errors="surrogateescape")
    assert main(["validate", str(EXAMPLES / "vendors/frr.yml"), "--jinja", str(tmp_path)]) == 1
    said = capsys.readouterr().err
    assert said.startswith(f"{tmp_path / place}: ") and reason in said


def test_a_folder_that_is_not_there_is_an_error(tmp_path):
    with pytest.raises(SrteError, match="there is no such folder"):
        platform_named("frr").dialect("cli", Overrides(jinja=tmp_path / "absent"))


@pytest.mark.parametrize("platform", [name for name, transport in EVERY_WAY if transport == "cli"])
def test_a_line_break_in_text_that_only_a_users_template_would_print_is_refused(platform):
    plain = example(platform)
    policies = (plain.policies[0]._replace(description="gold\nreload"), *plain.policies[1:])
    with pytest.raises(SrteError, match="would not stay on one command line"):
        dialect_of(platform, "cli").from_model(replace(plain, policies=policies))
