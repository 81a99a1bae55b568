"""Older releases of a vendor's YANG: their names, what they lack, and how a router tells which it has."""

import re
import subprocess
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import pytest
from lxml import etree

from plugins.plugin_utils.compiler.outputs import check_against_schemas, configurations
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.device.announced import announced_modules
from plugins.plugin_utils.dialects.releases import Release, release_numbers
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.netconf_server.vendor_schema import VendorSchema
from plugins.plugin_utils.platforms import platform_named
from plugins.plugin_utils.resources.base import Task
from plugins.plugin_utils.resources.states import run
from plugins.plugin_utils.transport.errors import Refused
from tests.support.environment import EXAMPLES, program, shared
from tests.support.lab_server import lab_server, vendor_schema
from tests.support.offline import compiled, refusal
from tests.support.rollouts import Network, outcomes
from tests.support.routers import dialect_of

XR, VRP = "cisco_iosxr", "huawei_vrp"
AGENT = "Cisco-IOS-XR-infra-xtc-agent-cfg"
MPLS = {"color": 1, "endpoint": "192.0.2.9", "segments": [16009]}
SRV6 = {"color": 2, "endpoint": "2001:db8::9", "segments": ["2001:db8:9::"]}


def old_yang():
    return shared("vendors/yang-releases/cisco_iosxr-25.4.2")


@cache
def old_schema():
    return VendorSchema([old_yang()])


def policy(color, endpoint, segments, **path):
    paths = [{"preference": 100, **path, "segment-lists": [{"segments": segments}]}]
    return {"color": color, "endpoint": endpoint, "delivery": "static", "candidate-paths": paths}


def intent(*policies, platform=XR, template=None, **keys):
    headend = {"name": "pe1", "router-id": "192.0.2.1", "platform": platform, "srv6-locator": "main", **keys}
    templates = [{"id": 1, **template}] if template else []
    return {"templates": templates, "headends": [headend | {"policies": list(policies)}]}


def example_with(folder, platform, release):
    text = (EXAMPLES / f"vendors/{platform}.yml").read_text()
    return compiled(folder, text.replace(f"platform: {platform}", f"platform: {platform}\n    release: {release}"))


@contextmanager
def announcing(schema, module=AGENT, revision=None, without=()):
    """A server whose hello differs from the YANG that it holds. Yields it, and the requests that it gets."""
    modules = schema.modules
    schema.modules = {name: each for name, each in modules.items() if name not in without}
    if revision:
        schema.modules[module] = replace(modules[module], revision=revision)
    try:
        with lab_server(schema) as server:
            requests = []
            server.intercept = requests.append
            yield server, requests
    finally:
        schema.modules = modules


def filters(requests):
    return "".join(etree.tostring(each.request, encoding="unicode") for each in requests if each.name == "get-config")


@pytest.mark.parametrize("platform", [XR, VRP])
def test_the_history_names_nodes_of_the_schema_and_later_releases_have_later_revisions(platform):
    model = dialect_of(platform, "netconf").model
    assert all(model.namespace_at(node.path) == model.history.namespace for node in model.history.nodes)
    dated = sorted((release_numbers(node.release), node.revision) for node in model.history.nodes if node.revision)
    assert all(numbers for numbers, _ in dated) and [date for _, date in dated] == sorted(date for _, date in dated)


def test_only_the_build_for_its_release_fits_the_yang_of_25_4_2(tmp_path):
    def accepted(release):
        (file := tmp_path / "pe1.xml").write_text(
            configurations(example_with(tmp_path, XR, release))["headends/pe1.xml"]
        )
        modules = [old_yang() / f"{name}.yang" for name in ("Cisco-IOS-XR-segment-routing-ms-cfg", AGENT)]
        command = [program("yanglint", "libyang2-tools"), "-p", old_yang(), "-t", "config", *modules, file]
        return subprocess.run(command, capture_output=True, check=False).returncode == 0

    assert [accepted(release) for release in ("7.10.1", "25.4.2", "26.1.1")] == [True, True, False]


def test_schemas_are_held_against_the_stated_release(tmp_path):
    check_against_schemas(example_with(tmp_path, XR, "25.4.2"), [old_yang()])
    with pytest.raises(InvalidIntent, match=r"(?s)srv6-options.*the key release"):
        check_against_schemas(compile_intent([EXAMPLES / f"vendors/{XR}.yml"]), [old_yang()])


@pytest.mark.parametrize(("platform", "newest"), [(XR, "26.1.1"), (XR, "31.1.1"), (VRP, "8.22.0")])
def test_without_a_release_the_build_is_that_of_the_newest(tmp_path, platform, newest):
    plain = compile_intent([EXAMPLES / f"vendors/{platform}.yml"])
    assert configurations(example_with(tmp_path, platform, newest)) == configurations(plain)


def test_both_names_are_read_as_the_same_objects(tmp_path):
    old, new = (configurations(example_with(tmp_path, XR, each))["headends/pe1.xml"] for each in ("25.4.2", "26.1.1"))
    assert "<srv6>" in old and "<srv6-options>" in new
    for release in (Release(), Release("25.4.2")):
        dialect = dialect_of(XR, "netconf").for_release(release)
        assert dialect.parse(old) == dialect.parse(new)


@pytest.mark.parametrize("stated", [None, "24.4.2", "26.2.1"])
def test_a_rollout_follows_the_hello_and_warns_of_a_release_that_contradicts_it(tmp_path, stated):
    keys = {"release": stated} if stated else {}
    with lab_server(old_schema()) as server:
        network, wanted = Network({"pe1": server}, tmp_path), intent(policy(**SRV6), **keys)
        result = network.converge(wanted, diff=True).headends["pe1"]
        assert "<srv6>" in result.commands and "<srv6>" in result.diff[0]["after"]
        assert outcomes(network.converge(wanted)) == {"pe1": "unchanged"}
        verdict = network.verify(wanted)["pe1"]
        assert {each.subject for each in verdict.drift} == {"prerequisite"}  # the SID format
        for said in (network.warned, verdict.notes):
            assert ("announces revision 2024-11-01" in "".join(said)) == (stated == "26.2.1")
        assert outcomes(network.converge(intent(policy(**SRV6), **keys | {"srv6-locator": "b"}))) == {"pe1": "changed"}


def test_a_filter_names_only_what_the_router_announces_and_the_rest_is_said_to_be_unread(tmp_path):
    wanted = intent(policy(**MPLS, template=1), template={"bfd": {"seamless": True}})
    with announcing(old_schema(), revision="2022-03-09") as (server, requests):
        network = Network({"pe1": server}, tmp_path)
        network.converge(wanted)
        verdict = network.verify(wanted)["pe1"]
    assert "<policies>" in filters(requests)
    assert not re.search("segment-lists|um-bfd-sbfd|um-router-bgp", filters(requests))
    assert verdict.drift == []
    for (said,) in (network.warned, verdict.notes):
        assert said.endswith("could not be read. Check them by hand:\n  - an sbfd remote-target for 192.0.2.9")


@pytest.mark.parametrize(
    ("wanted", "revision", "release", "lack"),
    [
        (intent(policy(**SRV6)), "2022-03-09", "7.6.2", "static SRv6 paths, which came with release 7.7.1"),
        (intent(policy(**MPLS, template=1), template={"hot-standby": True}), "2021-08-31", "7.5.2", "hot-standby"),
        (intent(policy(**MPLS) | {"drop-upon-invalid": True}), "2020-08-07", "7.2.2", "drop-upon-invalid"),
    ],
)
def test_what_a_release_lacks_is_an_error_offline_and_before_any_edit(tmp_path, wanted, revision, release, lack):
    with announcing(old_schema(), revision=revision) as (server, requests):
        result = Network({"pe1": server}, tmp_path).deploy(wanted)
    assert f"the router's release lacks:\n  - {lack}" in result.headends["pe1"].error
    assert "edit-config" not in [each.name for each in requests]
    stated = wanted | {"headends": [wanted["headends"][0] | {"release": release, "unsupported": "warn"}]}
    assert f"{XR} {release} lacks {lack}" in refusal(tmp_path, stated)


def test_a_module_that_the_router_lacks_is_not_read_and_cannot_be_written(tmp_path):
    with announcing(vendor_schema(VRP), without=["huawei-net-slice"]) as (server, requests):
        network = Network({"pe1": server}, tmp_path)
        network.converge(intent(policy(**SRV6), platform=VRP))
        result = network.deploy(intent(policy(**SRV6, nrp=7), platform=VRP) | {"nrps": [{"id": 7}]})
    assert "the YANG module huawei-net-slice" in result.headends["pe1"].error
    assert "net-slice" not in filters(requests)


def test_the_stated_release_decides_where_the_revision_does_not_tell():
    dialect = dialect_of(VRP, "netconf")
    modules = dict.fromkeys(map(dialect.model.namespace_at, dialect.model.paths), "2020-09-14")
    for stated, has_templates in ((None, True), ("8.21.0", True), ("8.20.10", False)):
        release = Release(stated, modules)
        assert ("attribute-templates" in dialect.for_release(release).filter()) == has_templates
        assert release.contradiction(dialect.model.history) is None


@pytest.mark.parametrize("release", ["25.4", "latest", "25.4.2.1"])
def test_a_release_is_three_numbers(tmp_path, release):
    assert "Write three numbers, such as 26.1.1" in refusal(tmp_path, intent(policy(**MPLS), release=release))


@pytest.mark.parametrize("platform", ["juniper_junos", "reference"])
def test_a_release_that_changes_nothing_says_so(tmp_path, platform):
    headend = {"name": "pe1", "router-id": "192.0.2.1", "platform": platform, "release": "24.4R1"}
    (warning,) = compiled(tmp_path, {"headends": [headend]}).warnings
    assert "release has no effect" in warning.message


def test_the_resource_modules_render_for_a_release_and_write_for_the_hello():
    def task(state, variables=None, **options):
        config = [policy(**SRV6)]
        return run(
            Task("pe1", "policies", platform_named(XR), state, config, srv6_locator="a", **options), variables or {}
        )

    assert "<srv6-options>" in task("rendered").values["rendered"][0]
    assert "<srv6>" in task("rendered", release="25.4.2", schemas=[old_yang()]).values["rendered"][0]
    for release, error in (("7.6.2", "lacks:\n  - static SRv6 paths"), ("7.1", "three numbers")):
        with pytest.raises(SrteError, match=error):
            task("rendered", release=release)
    with lab_server(old_schema()) as server:
        assert "<srv6>" in task("merged", server.variables).values["commands"][0]


class Hello:
    """A session with module a in its hello, and the library that it is given."""

    def __init__(self, version=None, library=None):
        self.version, self.library = version, library
        self.capabilities = ("urn:a?module=a&revision=2020-01-01&features=x",)

    def supports(self, capability):
        return capability == f":yang-library:{self.version}"

    def get(self, subtree):
        if self.library is None or etree.QName(etree.fromstring(subtree)).localname not in self.library:
            raise Refused("no")
        return etree.fromstring(f"<data>{self.library}</data>")


MODULE = "<module><name>b</name><revision>2021-01-01</revision><namespace>urn:b</namespace></module>"
IMPORTED = "<module><namespace>urn:c</namespace><conformance-type>import</conformance-type></module>"


@pytest.mark.parametrize(
    ("session", "others"),
    [
        (Hello(), {}),
        (Hello("1.0", f"<modules-state>{MODULE}{IMPORTED}</modules-state>"), {"urn:b": "2021-01-01"}),
        (Hello("1.1", f"<yang-library><module-set>{MODULE}</module-set></yang-library>"), {"urn:b": "2021-01-01"}),
        (Hello("1.1"), {"urn:b": "", "urn:c": ""}),
        (Hello("1.0", "<modules-state/>"), {"urn:b": "", "urn:c": ""}),
    ],
)
def test_the_library_adds_to_the_hello_and_one_that_is_withheld_rules_nothing_out(session, others):
    assert announced_modules(session, {"urn:a", "urn:b", "urn:c"}) == {"urn:a": "2020-01-01", **others}


def test_a_router_that_announces_none_of_our_modules_may_have_them_all():
    assert announced_modules(Hello(), {"urn:b", "urn:c"}) == {"urn:b": "", "urn:c": ""}
