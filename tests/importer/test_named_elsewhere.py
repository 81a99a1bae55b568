"""Adoption renames a policy and its lists, so it is refused while another statement names them."""

from pathlib import Path

import pytest

from plugins.plugin_utils.importer.assemble import import_intent
from plugins.plugin_utils.importer.gather import gather
from plugins.plugin_utils.importer.sources import Hints
from tests.support.rollouts import Network, outcomes
from tests.support.routers import dialect_of, router

JUNOS_FILE = next(Path(__file__).with_name("unlisted").glob("13-*"))
JUNOS = "".join(line for line in JUNOS_FILE.read_text().splitlines(True) if "source-packet-routing" in line)
XR = """\
segment-routing
 traffic-eng
  segment-list VIA-A
   index 10 mpls label 16011
  policy GOLD
   color 1 end-point ipv4 192.0.2.2
   candidate-paths
    preference 100
     explicit segment-list VIA-A
"""
CONFIGURED = {"juniper_junos": JUNOS, "cisco_iosxr": XR}
INSTALL = "set policy-options policy-statement PIN term 1 then install-nexthop"
TIN = "set protocols source-packet-routing source-routing-path TIN"
STATIC = "router static\n address-family ipv4 unicast\n  198.51.100.0/24 sr-policy"
PW_CLASS = "l2vpn\n pw-class P\n  encapsulation mpls\n   preferred-path sr-te policy"
XML = {
    "juniper_junos": (
        '<configuration xmlns="http://yang.juniper.net/junos/conf/root">'
        '<policy-options xmlns="http://yang.juniper.net/junos/conf/policy-options"><policy-statement><name>PIN</name>'
        "<term><name>1</name><then><install-nexthop><lsp>GOLD</lsp></install-nexthop></then></term>"
        "</policy-statement></policy-options></configuration>"
    ),
    "cisco_iosxr": (
        '<sr xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-segment-routing-ms-cfg">'
        '<traffic-engineering xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-infra-xtc-agent-cfg">'
        "<policies><policy><policy-name>TIN</policy-name><candidate-paths><preferences><preference>"
        "<path-index>10</path-index><path-infos><path-info><type>explicit</type><hop-type>mpls</hop-type>"
        "<segment-list-name>OTHER</segment-list-name>"
        "<reverse-path-segment-list-name>VIA-A</reverse-path-segment-list-name></path-info></path-infos>"
        "</preference></preferences></candidate-paths></policy></policies></traffic-engineering></sr>"
    ),
}


def warnings(platform, text, transport="cli"):
    dialect = dialect_of(platform, transport)
    recovered = dialect.model.to_model(dialect.parse(text))
    assert recovered.policies
    return [note for note in recovered.skipped if "adoption would rename" in note]


def as_xml(platform):
    dialect, tree = dialect_of(platform, "netconf"), dialect_of(platform, "cli").parse(CONFIGURED[platform]).tree
    return dialect.render(dialect.model.objects(tree))


def typed(platform, text):
    """With the commands that leave each view."""
    dialect = dialect_of(platform, "cli")
    return dialect.render(dialect.parse(text).objects)


def test_an_import_names_the_statements(shell):
    result = shell.imported(JUNOS_FILE)
    (note,) = result.left_out
    assert "policy-statement PIN term 1 then install-nexthop lsp GOLD" in note
    assert "static route 198.51.100.0/24 spring-te-lsp-next-hop GOLD" in note


@pytest.mark.parametrize(
    ("platform", "statement", "breaks"),
    [
        ("juniper_junos", f"{INSTALL} strict lsp [ OTHER GOLD ]", True),
        ("juniper_junos", f'{INSTALL} except lsp "GOLD"', True),
        ("juniper_junos", f'{INSTALL} lsp-regex "^GO.*"', True),
        ("juniper_junos", f'{INSTALL} lsp-regex "(a+)+$"', True),  # too risky to try
        (
            "juniper_junos",
            "set routing-instances V routing-options static route ::/0 spring-te-lsp-next-hop GOLD",
            True,
        ),
        ("juniper_junos", f"{TIN} primary B return-path return-segment-list-name VIA-A", True),
        ("juniper_junos", f'{INSTALL} lsp-regex ".*"', False),
        ("juniper_junos", f'{INSTALL} lsp-regex "^rsvp-"', False),
        ("juniper_junos", f"{INSTALL} lsp GOLDEN", False),
        ("juniper_junos", "set policy-options community GOLD members color:0:1", False),
        ("juniper_junos", "set logical-systems L routing-options static route ::/0 spring-te-lsp-next-hop GOLD", False),
        ("cisco_iosxr", f"{STATIC} GOLD", True),
        ("cisco_iosxr", f"{PW_CLASS} GOLD fallback disable", True),
        ("cisco_iosxr", "performance-measurement\n endpoint ipv4 192.0.2.2\n  segment-list name VIA-A", True),
        ("cisco_iosxr", f"{STATIC} srte_c_1_ep_192.0.2.2", False),
        ("cisco_iosxr", "route-policy GOLD\n  pass\nend-policy\ninterface Loopback0\n service-policy GOLD", False),
    ],
)
def test_which_statements_would_break(platform, statement, breaks):
    assert len(warnings(platform, f"{CONFIGURED[platform]}{statement}\n")) == breaks


def test_the_name_that_ios_xr_derives_outlives_adoption_even_if_it_is_also_configured():
    assert not warnings("cisco_iosxr", f"{XR}{STATIC} GOLD\n".replace("GOLD", "srte_c_1_ep_192.0.2.2"))


def test_statements_are_found_in_braces(shell):
    text = next(JUNOS_FILE.parent.glob("05-*")).read_text()
    text += "routing-options {\n static {\n  route ::/0 {\n   spring-te-lsp-next-hop {\n    GOLD;\n}\n}\n}\n}\n"
    (note,) = shell.imported(shell.write("pe1.conf", text)).left_out
    assert "named by routing-options static route ::/0 spring-te-lsp-next-hop GOLD" in note


def test_a_junos_static_route_is_found_in_xml():
    route = "<name>::/0</name><spring-te-lsp-next-hop><name>GOLD</name></spring-te-lsp-next-hop>"
    route = f"<routing-options><static><route>{route}</route></static></routing-options></configuration>"
    (note,) = warnings("juniper_junos", as_xml("juniper_junos").replace("</configuration>", route), "netconf")
    assert note.endswith("routing-options static route ::/0 spring-te-lsp-next-hop GOLD")


def check_refusal(pe1, intent, tmp_path, statement):
    network, before = Network({"pe1": pe1}, tmp_path / "routes"), pe1.read()
    error = network.deploy(intent, adopt=True).error
    assert "adoption would rename or replace" in error
    assert statement in error
    assert pe1.read() == before
    return network


@pytest.mark.parametrize(
    ("platform", "statement"),
    [
        ("juniper_junos", "set routing-options static route ::/0 spring-te-lsp-next-hop GOLD"),
        ("cisco_iosxr", f"{PW_CLASS} GOLD"),
    ],
)
def test_a_deploy_refuses_over_the_command_line_until_the_statement_is_gone(shell, tmp_path, platform, statement):
    intent = shell.imported(shell.write("pe1.cfg", CONFIGURED[platform])).path
    with router(platform, "cli") as pe1, pytest.MonkeyPatch.context() as patch:
        pe1.change(typed(platform, CONFIGURED[platform]))
        show = pe1.server.router.show  # the stand-in takes only the commands of SR Policy
        patch.setattr(pe1.server.router, "show", lambda: f"{statement}\n{show()}")
        network = check_refusal(pe1, intent, tmp_path, " ".join(statement.split()[1:]))
        patch.undo()
        assert outcomes(network.converge(intent, adopt=True)) == {"pe1": "changed"}


@pytest.mark.parametrize(
    ("platform", "statement"),
    [("juniper_junos", "PIN term 1 then install-nexthop lsp GOLD"), ("cisco_iosxr", "segment-list-name VIA-A")],
)
def test_a_deploy_refuses_over_netconf(shell, tmp_path, platform, statement):
    intent = shell.imported(shell.write("pe1.cfg", CONFIGURED[platform])).path
    with router(platform, "netconf") as pe1:
        pe1.change(as_xml(platform))
        pe1.change(XML[platform])
        check_refusal(pe1, intent, tmp_path, statement)


def test_a_list_that_an_operators_policy_shares_stays_and_is_never_rewritten(shell, tmp_path):
    intent = shell.imported(shell.write("pe1.cfg", XR)).path
    tin = XR.replace("GOLD", "TIN").replace("color 1", "color 2")
    with router("cisco_iosxr", "cli") as pe1:
        pe1.change(typed("cisco_iosxr", XR + tin))
        Network({"pe1": pe1}, tmp_path / "routes").converge(intent, adopt=True)
        assert "segment-list VIA-A\n   index 10 mpls label 16011" in pe1.read()

        tin = tin.replace("VIA-A", "srte-1-192.0.2.2-100-1").replace("preference 100", "preference 50")
        pe1.change(typed("cisco_iosxr", tin))
        intent.write_text(intent.read_text().replace("16011", "16099"))
        check_refusal(pe1, intent, tmp_path, "named by policy TIN")


def test_an_import_from_a_live_router_lists_what_our_schema_lacks():
    logging = "<logging><policy-status/></logging>"
    with router("cisco_iosxr", "netconf") as pe1:
        pe1.change(as_xml("cisco_iosxr"))
        pe1.change(XML["cisco_iosxr"].partition("<policies>")[0] + f"{logging}</traffic-engineering></sr>")
        configurations, _ = gather({"pe1": pe1.server.variables | {"srte_platform": "cisco_iosxr"}})
    assert "logging" in "\n".join(import_intent(configurations, Hints()).left_out)
