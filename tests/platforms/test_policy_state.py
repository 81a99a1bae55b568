"""What each platform says of its policies. The answers are our own, in the layouts that each platform's page cites."""

import re

import pytest
from lxml import etree

from plugins.plugin_utils.dialects.state import StateCommands, StateUnreadable
from tests.support.routers import dialect_of

UP, DOWN = (10, "192.0.2.7"), (20, "2001:db8::7")

XR_TEXT = """
SR-TE policy database
---------------------

Color: 10, End-point: 192.0.2.7
  Status:
    Admin: up  Operational: up for 00:10:00
  Candidate-paths:
    Preference: 300 (BGP ODN) (inactive)
    Preference: 200 (configuration) (active)
Color: 20, End-point: 2001:db8:0::7
  Status:
    Admin: up  Operational: down for 00:10:00
  Candidate-paths:
    Preference: 100 (configuration) (inactive)
      Last error: no way there
"""
VRP_TEXT = """
PolicyName : a
Endpoint       : 192.0.2.7      Color        : 10
Policy State   : Up             State Change Time : -
 Candidate-path Preference : 200
 Path State      : Active               Path Type  : Primary
 Protocol-Origin : Configuration(30)    Originator : 0, 0.0.0.0
PolicyName : b
Color          : 20             Endpoint     : 2001:DB8::7
Policy State   : Down (no way there)  State Change Time : -
"""
JUNOS_TEXT = """
To                        State        LSPname
192.0.2.7-10<c>           Down         backup
192.0.2.7-10<c>           Up           primary
192.0.2.8                 Down         without-a-color
2001:db8::7-20<c6>        Down         other

Total displayed LSPs: 4 (Up: 1, Down: 3, Initializing: 0)
"""
XR_XML = """<xtc><policies>
  <policy><color>10</color><destination-address><ipv4>192.0.2.7</ipv4></destination-address>
    <operational-up>1</operational-up>
    <candidate-path><preference>200</preference><is-active>true</is-active></candidate-path></policy>
  <policy><color>20</color><destination-address><ipv6>2001:db8::7</ipv6></destination-address>
    <operational-up>1</operational-up><invalidated-traffic-dropping>true</invalidated-traffic-dropping></policy>
</policies></xtc>"""
VRP_XML = """<network-instance><instances><instance>
  <segment-routing><srpolicy><policy-infos><policy-info>
    <endpoint>192.0.2.7</endpoint><color>10</color><state>Up</state><candidate-paths><candidate-path>
      <protocol-origin>BGP</protocol-origin><preference>200</preference><path-type>Primary</path-type>
    </candidate-path></candidate-paths></policy-info></policy-infos></srpolicy></segment-routing>
  <srv6><srpolicy><policy-infos><policy-info>
    <endpoint>2001:DB8::7</endpoint><color>20</color><state>Down (Init)</state>
  </policy-info></policy-infos></srpolicy></srv6>
</instance></instances></network-instance>"""
SROS_XML = """<state><router><segment-routing><sr-policies>
  <sr-path><color>10</color><endpoint>192.0.2.7</endpoint><owner>bgp</owner><preference>200</preference>
    <active>true</active></sr-path>
  <sr-path><color>20</color><endpoint>2001:db8::7</endpoint><owner>static</owner><preference>100</preference>
    <active>true</active><is-candidate-path-operational>false</is-candidate-path-operational></sr-path>
</sr-policies></segment-routing></router></state>"""

ANSWERS = [
    ("cisco_iosxr", "cli", XR_TEXT),
    ("huawei_vrp", "cli", VRP_TEXT),
    ("juniper_junos", "cli", JUNOS_TEXT),
    ("juniper_junos", "netconf", JUNOS_TEXT),
    ("cisco_iosxr", "netconf", XR_XML),
    ("huawei_vrp", "netconf", VRP_XML),
    ("nokia_sros", "netconf", SROS_XML),
]
each_answer = pytest.mark.parametrize(
    ("platform", "transport", "answer"), ANSWERS, ids=[f"{platform}-{transport}" for platform, transport, _ in ANSWERS]
)


def parse(platform, transport, answer):
    query = dialect_of(platform, transport).state_query
    is_text = isinstance(query, StateCommands)
    return query.parse(answer if is_text else etree.fromstring(f'<data xmlns="urn:example">{answer}</data>'))


@each_answer
def test_up_and_down_are_told_apart(platform, transport, answer):
    states = parse(platform, transport, answer)
    assert {key: state.up for key, state in states.items()} == {UP: True, DOWN: False}
    assert states[UP].preference == (None if platform == "juniper_junos" else 200)


@each_answer
def test_a_word_that_we_do_not_know_is_neither(platform, transport, answer):
    odd = re.sub(r"\bUp\b|up(?= for)|(?<=-up>)1|(?<=<active>)true", "Odd", answer, count=1)
    assert parse(platform, transport, odd)[UP].up is None


@each_answer
@pytest.mark.parametrize("instead", ["", "Not for this account."])
def test_silence_or_a_refusal_is_not_an_empty_list(platform, transport, answer, instead):
    with pytest.raises(StateUnreadable):
        parse(platform, transport, instead)


def test_a_junos_row_that_cannot_be_read_is_not_a_missing_policy():
    with pytest.raises(StateUnreadable):
        parse("juniper_junos", "cli", JUNOS_TEXT.replace("192.0.2.8 ", "pe8 "))
