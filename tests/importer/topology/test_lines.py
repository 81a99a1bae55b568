"""Forms of lines that the saved databases lack. They follow FRR's source, and excerpts of IOS XR's output."""

import pytest

from plugins.plugin_utils.importer.topology.router_output import read_router_output
from plugins.plugin_utils.lsdb.convert import to_topology
from plugins.plugin_utils.model.errors import SrteError


def read(text):
    converted = to_topology(read_router_output([("file", text.encode())]))
    return converted.topology.nodes[0], converted.topology.links, "\n".join(map(str, converted.left_out))


def lsp(name, body="", holdtime="900  /1200", bits="0/0/0"):
    return f"{name}   0x00000005   0x1234   {holdtime}   {bits}\n{body}"


def iosxr(*lsps):
    return f"IS-IS core (Level-2) Link State Database\n{''.join(lsps)} Total Level-2 LSP count: {len(lsps)}\n"


def to(name, below=""):
    return f"  Metric: 10         IS-Extended {name}\n{below}"


def pair(body):
    return iosxr(lsp("a.00-00", body), lsp("b.00-00", to("a.00")))


def label(number, flags="B:0 V:1 L:1 S:0 P:0"):
    return f"    ADJ-SID: F:0 {flags} weight:0 Adjacency-sid:{number}\n"


@pytest.mark.parametrize("depth", ["Label Imposition: {}", "Subtype: 1, Value: {}"])
def test_sr_mpls_of_ios_xr(depth):
    node, (link,), notes = read(
        pair(f"""\
  Router Cap:     192.0.2.1, D:0, S:0
    Segment Routing: I:1 V:0, SRGB Base: 17000 Range: 1000
    Node Maximum SID Depth:
      {depth.format(10)}
  Router Cap:     192.0.2.9 D:1 S:1
    Segment Routing: I:1 V:0, SRGB Base: 30000 Range: 1000
  Metric: 0          IP-Extended 192.0.2.1/32
    Prefix-SID Index: 1, Algorithm:0, R:0 N:1 P:0 E:0 V:0 L:0
    Prefix-SID Index: 101, Algorithm:128, R:0 N:1 P:0 E:0 V:0 L:0
  Metric: 20         IP-Extended 192.0.2.9/32
    Prefix-SID Index: 9, Algorithm:0, R:1 N:1 P:1 E:0 V:0 L:0
  Metric: 10         IS-Extended b.00
    Affinity: 0x00800000
    Ext Admin Group: Length: 16
      0x00800000   0x00000001
      0x00000000   0x80000000
    Link Maximum SID Depth:
      {depth.format(6)}
{label(24001)}{label(15001, "B:1 V:1 L:1 S:0 P:1")}""")
    )
    assert (node.router_id, node.addresses, node.srgb) == ("192.0.2.1", (), ((17000, 17999),))
    assert (node.sid_index, node.other_indexes, node.msd) == (1, (), 6)
    assert link.forward[3:7] == ((23, 32, 127), True, 15001, (24001,))
    assert "do not know" not in notes


def specific(mask, delay, legacy=0, length=1):
    return f"""\
    Application Specific Link Attributes:
      L flag: {legacy}, SA-Length: {length}, UDA-Length: 0
      Standard Applications: {mask}
      Link Min/Max Delay: {delay}/900 us
"""


@pytest.mark.parametrize(
    ("blocks", "delay"),
    [
        (specific("0x10 FLEX-ALGO", 2), 1),
        (specific("0x00", 3, length=0), 3),
        (specific("0x50", 4) + specific("0x00", 3, length=0), 4),
        (specific("0x40", 4, legacy=1), 1),
    ],
)
def test_which_attributes_count_for_sr_policy(blocks, delay):
    _, (link,), _ = read(pair(to("b.00", f"{blocks}    Link Min/Max Delay: 1/900 us\n{label(24001)}")))
    assert (link.forward.delay, link.forward.label) == (delay, 24001)


def test_a_delay_for_flex_algo_alone_is_unknown():
    text = pair(to("b.00", specific("0x10 FLEX-ALGO", 2)))
    _, (link,), notes = read(text)
    assert link.forward.delay is None
    assert "only for other applications" in notes
    with pytest.raises(SrteError, match=r"file:4: .*indentation is lost"):
        read(text.replace("  ", " ").replace("\n  ", "\n").replace("\n ", "\n"))


def test_srlgs_find_their_link_from_another_fragment():
    def ids(local, remote):
        return f"    Local Interface ID: {local}, Remote Interface ID: {remote}\n"

    risk = (
        "  MPLS SRLG:      b.00\n    Local Interface ID: 2\n    Flags: 0x0\n    SRLGs:\n      [0]: 100\n      [10]: 7\n"
    )
    lfa = f"  Application Specific SRLG: b.00\n    Standard Applications: 0x20 LFA\n{ids(1, 5)}      [0]: 9\n"
    one = lsp("a.00-00", to("b.00", ids(1, 5)) + to("b.00", ids(2, 6))), lsp("a.00-01", risk + lfa, bits="0/0/1")
    node, links, notes = read(iosxr(*one, lsp("b.00-00", to("a.00", ids(6, 2)) + to("a.00", ids(5, 1)))))
    assert [(link.name, link.srlgs) for link in links] == [("id-1", ()), ("id-2", (7, 100))]
    assert not node.overload
    assert "SRLGs that are only for other applications" in notes


def test_labels_on_a_lan_of_ios_xr():
    sids = "".join(
        f"    LAN-ADJ-SID: F:0 B:0 V:1 L:1 S:0 weight:0 Adjacency-sid:{number} System ID:{name}\n"
        for number, name in ((24003, "c"), (24002, "b"))
    )
    lan = lsp("b.01-00", "".join(f"  Metric: 0          IS-Extended {name}.00\n" for name in "abc"))
    _, links, _ = read(
        iosxr(lsp("a.00-00", to("b.01", sids)), lsp("b.00-00", to("b.01")), lan, lsp("c.00-00", to("b.01")))
    )
    assert [link.forward.label for link in links] == [24002, 24003, None]


def test_what_stands_under_an_unknown_line_is_not_the_links():
    _, (link,), notes = read(
        pair(to("b.00", f"    Novelty: 1\n  {label(24002)}{label(24001)}  Other:\n{label(24003)}"))
    )
    assert (link.forward.label, link.forward.other_labels) == (24001, ())
    assert "passed over: 'Novelty', 'Other'." in notes


def test_purged_lsps_and_those_without_a_first_fragment_are_no_routers():
    one = lsp("a.00-00", to("b.00") + to("c.00") + to("d.00"))
    others = lsp("b.00-00", to("a.00")), lsp("c.00-00", to("a.00"), holdtime="0 (55)"), lsp("d.00-01", to("a.00"))
    _, links, notes = read(iosxr(one, *others))
    assert list(map(str, links)) == ["a - b"]
    assert "first fragment is ignored, as routers do: d." in notes


def test_narrow_and_wide_metrics_are_one_link():
    assert len(read(pair("  Metric: 10         IS b.00\n" + to("b.00")))[1]) == 1


def test_two_routers_of_one_name_are_refused():
    with pytest.raises(SrteError, match="file:4: two routers are shown as a"):
        read(iosxr(lsp("a.00-00", to("a.00")), lsp("a.00-00", to("a.00"))))


def test_later_releases_of_frr():
    node, (link,), notes = read("""\
Area core:
IS-IS Level-2 link-state database:
LSP ID                  PduLen  SeqNumber   Chksum  Holdtime  ATT/P/OL
a.00-00              *    448   0x00000009  0xed05     940    0/0/0
  MT Router Info: ipv6-unicast Overload
  Hostname: a
  Authentication:
    Password: secret
  MT Reachability: 0000.0000.0002.00 (Metric: 10) ipv6-unicast
    Admin Group: 0x00000001
      Bit positions: 0
    Ext Admin Group: 0x00000003 00000001
      Bit positions: 0, 32,
                     33
    Local Interface IPv6 Address(es): 2001:db8::1
    SRv6 End.X SID: fc00:0:1:1::, Algorithm: SPF, Weight: 0, Endpoint Behavior: uA, Flags: B:0, S:0, P:1
      SRv6 SID Structure Locator Block length: 32, Locator Node length: 16, Function length: 16, Argument length: 0,
    SRv6 End.X SID: fc00::1, Algorithm: Flex-Algo, Weight: 0, Endpoint Behavior: uA, Flags: B:0, S:0, P:1
  IPv6 Shared Risk Link Group: Neighbor 0000.0000.0002.00
    Interface IPv6 Address: 2001:db8::1
    SRLG Values: 7 80
  SRv6 Locator: fc00::/48 (Metric: 0) ipv6-unicast
    Sub-TLVs:
      SRv6 End SID Endpoint Behavior: uN, SID value: fc00::
  SRv6 Locator: fc00:0:1::/48 (Metric: 0) ipv6-unicast
    Sub-TLVs:
      SRv6 End SID Endpoint Behavior: uN PSP, SID value: fc00:0:1::
      SRv6 End SID Endpoint Behavior: End.DT6, SID value: fc00:0:1:d::

0000.0000.0002.00-00      100   0x00000009  0xed05     940    0/0/0
  MT Reachability: 0000.0000.0001.00 (Metric: 10) ipv6-unicast
  Hostname: b

    2 LSPs
""")
    assert (node.overload, node.srv6_sid, node.other_srv6_sids) == (True, "fc00:0:1::", ())
    assert (link.forward.srv6_sid, link.forward.other_srv6_sids) == ("fc00:0:1:1::", ())
    assert (link.forward.affinities, link.srlgs) == ((0, 32, 33), (7, 80))
    assert "locator whose algorithm is not shown" in notes
    assert "do not know" not in notes
