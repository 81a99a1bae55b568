"""From link-state records to a topology."""

import random
import subprocess
import sys

import pytest
import yaml

from plugins.plugin_utils.importer.topology.write import intent_text
from plugins.plugin_utils.intent.load import load_intent
from plugins.plugin_utils.lsdb.choice import Choice
from plugins.plugin_utils.lsdb.convert import to_topology
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.link_state import (
    AdjacencySid,
    Database,
    EndSid,
    HalfLink,
    Note,
    Prefix,
    PrefixSid,
    Router,
    Scope,
    admin_groups,
)
from tests.support.environment import ROOT

L1, L2 = Scope(level=1), Scope(level=2)


def router(name, scope=L2, **more):
    return Router(scope, name, **{"hostname": name, "srgb": ((16000, 23999),), **more})


def half(source, target, scope=L2, **more):
    return HalfLink(scope, source, target, **{"igp": 10, **more})


def both(one, other, **more):
    return half(one, other, **more), half(other, one, **more)


def loopback(name, prefix, index, node=True, algorithm=0, **more):
    return Prefix(L2, name, prefix, sids=(PrefixSid(index, algorithm, node),), **more)


def database(*records):
    """Each end of a half-link is a plain router, unless it is among the records."""
    routers, *rest = ([x for x in records if type(x) is kind] for kind in (Router, HalfLink, Prefix, EndSid, Note))
    ends = {(each.scope, end) for each in rest[0] for end in (each.source, each.target)}
    routers += [router(name, scope) for scope, name in sorted(ends - {each[:2] for each in routers})]
    return Database(*map(tuple, (routers, *rest)))


def read(*records, **choice):
    """The nodes by name, the links, and the notes as one text. The file must read back as the same topology."""
    converted = to_topology(database(*records), Choice(**choice))
    intent = load_intent([yaml.safe_load(intent_text(converted))])
    assert intent.network.topology == converted.topology
    nodes = {node.name: node for node in converted.topology.nodes}
    return nodes, converted.topology.links, "\n".join(map(str, converted.left_out))


def test_a_link_needs_both_ends_and_a_router_needs_a_link():
    nodes, links, notes = read(*both("a", "b"), half("gone", "a"), loopback("gone", "192.0.2.9/32", 9))
    assert (list(nodes), list(map(str, links))) == (["a", "b"], ["a - b"])
    assert "only one end reports is left out: gone > a." in notes
    assert "no link joins to the others is left out: gone." in notes


def test_a_router_that_is_gone_leaves_its_name_and_index_to_its_replacement():
    records = [router("old", hostname="p1"), router("new", hostname="p1"), half("old", "a"), *both("a", "new")]
    nodes, _, _ = read(*records, loopback("old", "192.0.2.1/32", 1), loopback("new", "192.0.2.1/32", 1))
    assert nodes["p1"].sid_index == 1


def test_the_routers_own_part_outranks_a_larger_one():
    records = [*both("a", "b"), *both("b", "c"), *both("x", "y")]
    assert list(read(*records)[0]) == ["a", "b", "c"]
    assert list(read(*records, router("x", local=True))[0]) == ["x", "y"]
    assert list(read(*records, root="y")[0]) == ["x", "y"]
    with pytest.raises(SrteError, match="no router z"):
        read(*records, root="z")


def test_two_areas_of_level_1_are_refused():
    with pytest.raises(SrteError, match=r"several areas(.|\n)*--root a(.|\n)*--root x"):
        read(*both("a", "b", scope=L1), *both("x", "y", scope=L1))


def test_one_graph_is_chosen():
    records = [*both("a", "b"), *both("a", "c", mt=2), *both("a", "d", scope=L1)]
    with pytest.raises(SrteError, match=r"--level 1 --mt 0 .*\n.*--level 2 --mt 0 .*\n.*--level 2 --mt 2 "):
        read(*records)
    with pytest.raises(SrteError, match="no such level"):
        read(*records, level=1, mt=2)
    nodes, _, notes = read(*records, mt=2)
    assert list(nodes) == ["a", "c"]
    assert "are not read: (IS-IS, level 1), (IS-IS, level 2)." in notes


def test_bgp_peerings_are_no_graph_beside_an_igp():
    assert list(read(*both("a", "b"), half("a", "peer", scope=Scope("bgp")))[0]) == ["a", "b"]


def test_an_mt_has_its_own_overload_bit():
    records = [*both("a", "b"), *both("a", "b", mt=2), router("a", overload=True, overloaded_mts=())]
    records.append(router("b", overloaded_mts=(2,)))
    assert [[node.overload for node in read(*records, mt=mt)[0].values()] for mt in (0, 2)] == [[1, 0], [0, 1]]


def by_address(mine, theirs):
    return {"addresses": (f"198.51.100.{mine}",), "remote_addresses": (f"198.51.100.{theirs}",)}


def by_identifier(mine, theirs):
    return {"local_id": mine, "remote_id": theirs}


@pytest.mark.parametrize("ends", [by_address, by_identifier])
def test_parallel_half_links_pair_by_what_names_them_and_not_by_their_metrics(ends):
    forward = [half("a", "b", igp=1, **ends(1, 2)), half("a", "b", igp=2, **ends(5, 6)), half("a", "b", **ends(8, 9))]
    _, links, notes = read(*forward, half("b", "a", igp=4, **ends(2, 1)), half("b", "a", igp=3, **ends(6, 5)))
    assert [(each.forward.igp, each.reverse.igp) for each in links] == [(1, 4), (2, 3)]
    assert "matches none of those that its other end reports" in notes


def test_halves_of_two_different_links_make_no_link():
    assert read(half("a", "b", **by_address(1, 2)), half("b", "a", **by_address(6, 5)))[1] == ()


def test_parallel_half_links_that_nothing_names_are_all_kept():
    _, links, notes = read(*both("a", "b"), *both("a", "b", occurrence=1))
    assert [each.name for each in links] == ["link-1", "link-2"]
    assert "paired in the order of their metrics: a - b." in notes


def test_each_direction_keeps_its_metrics_and_both_share_the_risks():
    forward = half("a", "b", te=5, delay=100, admin_groups=admin_groups([2, 1]), srlgs=(7,))
    _, (link,), notes = read(forward, half("b", "a", igp=30, average_delay=100, srlgs=(8,)))
    assert (link.forward[:4], link.reverse[:4], link.srlgs) == ((10, 5, 100, (1, 32)), (30, None, None, ()), (7, 8))
    assert "no minimum, so its delay is unknown: b > a." in notes


def lan(*names):
    for metric, name in enumerate(names, 1):
        sids = tuple(AdjacencySid(24000 + ord(other), neighbor=other) for other in names if other != name)
        yield from (half(name, "lan", igp=metric, sids=sids), half("lan", name, igp=0))
    yield Router(L2, "lan", pseudonode=True)


def test_a_lan_is_a_mesh_that_shares_one_risk():
    nodes, links, notes = read(*lan("a", "b", "c"), half("d", "lan"))
    assert list(nodes) == ["a", "b", "c"]
    assert [(str(each), each.forward.igp, each.reverse.igp, each.forward.label) for each in links] == [
        ("a - b", 1, 2, 24098),
        ("a - c", 1, 3, 24099),
        ("b - c", 2, 3, 24099),
    ]
    ((srlg,),) = {each.srlgs for each in links}
    assert f"{srlg} (a b c)" in notes


def test_a_lan_of_two_is_a_plain_link():
    _, (link,), _ = read(*lan("a", "b"))
    assert (link.srlgs, link.forward.label, link.reverse.label) == ((), 24098, 24097)


@pytest.mark.parametrize(
    ("sids", "label", "others", "persistent"),
    [
        ([AdjacencySid(24001)], 24001, (), False),
        ([AdjacencySid(24001, protected=True), AdjacencySid(24002)], 24002, (24001,), False),
        ([AdjacencySid(24001), AdjacencySid(24002, persistent=True)], 24002, (24001,), True),
        ([AdjacencySid(24001, ipv6=True), AdjacencySid(24002)], 24002, (24001,), False),
        ([AdjacencySid(24001, shared=True)], None, (24001,), True),
        ([AdjacencySid(5, is_index=True), AdjacencySid(16005), AdjacencySid(3)], None, (), True),
    ],
)
def test_which_adjacency_label_we_compute_with(sids, label, others, persistent):
    _, (link,), _ = read(half("a", "b", sids=tuple(sids)), half("b", "a"))
    assert (link.forward.label, link.forward.other_labels, link.forward.persistent) == (label, others, persistent)


def test_a_label_on_two_links_pins_neither():
    sids = (AdjacencySid(24001),)
    _, links, _ = read(half("a", "b", sids=sids), half("b", "a"), half("a", "c", sids=sids), half("c", "a"))
    assert [(each.forward.label, each.forward.other_labels) for each in links] == [(None, (24001,))] * 2


def test_the_node_sid_is_that_of_the_router_id_and_never_anycast():
    nodes, _, notes = read(
        *both("a", "b"),
        router("a", router_ids=("192.0.2.1",)),
        loopback("a", "192.0.2.1/32", 50),
        loopback("a", "192.0.2.0/32", 1),
        loopback("a", "192.0.2.1/32", 2, algorithm=128),
        *(loopback(name, "192.0.2.99/32", 99) for name in "ab"),
        loopback("b", "192.0.2.2/32", 3, node=False),
        loopback("b", "192.0.2.7/32", 7, readvertised=True),
    )
    assert [(node.sid_index, node.other_indexes) for node in nodes.values()] == [(50, (1, 99)), (None, (3, 99))]
    assert "Flex-Algo 128 is out of scope, so its SIDs are left out: a." in notes
    assert "from another level, area or protocol is left out: 192.0.2.7/32 at b." in notes
    assert "no node SID of its own, so only adjacency labels end at it: b." in notes


@pytest.mark.parametrize(("prefix", "why"), [("192.0.2.2/32", "prefixes"), ("192.0.2.1/32", "metrics")])
def test_an_index_that_we_could_not_follow_is_left_out(prefix, why):
    records = [loopback("a", "192.0.2.1/32", 1, metric=0), loopback("b", prefix, 1, metric=50)]
    nodes, _, notes = read(*both("a", "b"), *records)
    assert [(node.sid_index, node.other_indexes) for node in nodes.values()] == [(None, ())] * 2
    assert f"different {why} is left out: 1 at a, 1 at b." in notes


def test_srv6_sids_of_flex_algo_and_anycast_are_not_the_nodes():
    sids = (AdjacencySid("fc00:0:1:e000::", algorithm=128), AdjacencySid("fc00:0:1:e001::", persistent=True))
    ends = [EndSid(L2, "a", "fc00:0:1::"), EndSid(L2, "a", "fc00::", algorithm=128)]
    anycast = [EndSid(L2, name, "fc00:0:0:1::") for name in "ab"]
    nodes, (link,), _ = read(half("a", "b", sids=sids), half("b", "a"), *ends, *anycast)
    assert (nodes["a"].srv6_sid, nodes["a"].other_srv6_sids) == ("fc00:0:1::", ("fc00:0:0:1::",))
    assert (nodes["b"].srv6_sid, link.forward.srv6_sid, link.forward.other_srv6_sids) == (None, "fc00:0:1:e001::", ())


@pytest.mark.parametrize(
    ("own", "of_links", "least"), [(8, (4, None), 4), (8, (12, None), 8), (8, (12, 10), 10), (None, (0, 5), 0)]
)
def test_a_node_has_the_least_msd_of_its_links(own, of_links, least):
    halves = [half("a", end, msd=msd) for end, msd in zip("bc", of_links, strict=True)]
    nodes, _, notes = read(router("a", msd=own), *halves, half("b", "a"), half("c", "a"))
    assert nodes["a"].msd == least
    assert "has the least of them: a." in notes


def test_names_that_clash_or_that_an_intent_cannot_hold():
    names = ["core 1/é", "p1", "p1", "p1-b", None, "0100", "no"]
    routers = [router(id, hostname=name) for id, name in zip("abcdefg", names, strict=True)]
    routers[4] = routers[4]._replace(router_ids=("192.0.2.5",))
    nodes, _, notes = read(*routers, *(each for end in "bcdefg" for each in both("a", end)))
    assert list(nodes) == ["0100", "192.0.2.5", "core_1__", "no", "p1-b", "p1-b_", "p1-c"]
    assert r"'core 1/\xe9' to core_1__" in notes
    assert "have their ID added to it: p1-b_, p1-c." in notes


def test_a_router_whose_attributes_were_lost_is_not_plain():
    converted = to_topology(Database((router("a"),), both("a", "b")))
    assert [node.srgb for node in converted.topology.nodes] == [((16000, 23999),), ()]
    assert any("attributes are unknown" in what and places == ("b",) for what, places in converted.left_out)


def test_sources_add_to_one_another_but_must_not_disagree():
    records = [*both("a", "b"), router("a", overload=None, msd=5), router("a", overload=True), half("a", "b", te=3)]
    nodes, (link,), _ = read(*records)
    assert (nodes["a"].msd, nodes["a"].overload, link.forward.te) == (5, True, 3)
    with pytest.raises(SrteError, match="a > b: the sources disagree on its IGP metric"):
        read(*records, half("a", "b", igp=20))


def random_records(rng):
    """Small numbers everywhere, so that all that can clash does."""

    def some(make):
        return tuple(make() for _ in range(rng.randrange(3)))

    def address():
        return f"192.0.2.{rng.randrange(8)}"

    def sid():
        value = rng.choice([3, 16001, 24000, 24001, 24002, "fc00::1", "fc00::2", "fc00::3"])
        return AdjacencySid(value, *(rng.random() < 0.2 for _ in range(5)), neighbor=rng.choice([None, *"abcde"]))

    yield from (Router(L2, name, pseudonode=True) for name in "XY")
    for name in "abcde":
        srgb = rng.choice([(), ((16000, 23999),), ((17000, 17999), (16000, 16999)), ((16, 99), (50, 60)), ((9, 5),)])
        yield router(name, hostname=rng.choice([None, "p", "p-a", ".", "1"]), router_ids=some(address), srgb=srgb)
        yield from some(lambda name=name: loopback(name, f"{address()}/32", rng.choice([1, 2, 3, 9000, 2**20])))
        yield from some(lambda name=name: EndSid(L2, name, f"fc00::{rng.randrange(1, 8)}"))
    for number in range(40):
        yield half(
            *rng.choices("abcdeXY", k=2),
            addresses=some(address),
            remote_addresses=some(address)[:1],
            local_id=rng.choice([None, 1, 2]),
            igp=rng.choice([None, 0, 5, 10, 2**24 - 1]),
            te=rng.choice([None, 0, 5]),
            delay=rng.choice([None, 0, 5, 2**24 - 1]),
            admin_groups=some(lambda: rng.choice([0, 1, 255, 256])),
            sids=some(sid),
            occurrence=number,
        )


@pytest.mark.parametrize("seed", range(60))
def test_any_records_give_a_valid_intent_and_the_same_in_any_order(seed):
    rng = random.Random(seed)
    records = list(random_records(rng))
    assert read(*records) == read(*rng.sample(records * 2, 2 * len(records)))


def test_it_needs_no_numpy():
    code = "import sys, plugins.plugin_utils.cli.topology_command; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_a_name_from_the_network_puts_no_control_character_on_the_terminal():
    left_out = to_topology(Database((router("a"),), (half("a", "\x1b[2J"),))).left_out
    assert (r"a > \x1b[2J",) in [each.places for each in left_out]
