"""`srte topology` on the saved output of real routers, which is under SRTE_SHARED."""

import random
import re

import pytest

from plugins.plugin_utils.cli.main import main
from plugins.plugin_utils.importer.topology.router_output import read_router_output
from plugins.plugin_utils.importer.topology.write import intent_text
from plugins.plugin_utils.intent.load import load_intent
from plugins.plugin_utils.lsdb.choice import Choice, graphs_in
from plugins.plugin_utils.lsdb.convert import to_topology
from plugins.plugin_utils.model.errors import SrteError
from tests.support.environment import shared
from tests.support.isis import routes_of_frr, routes_of_ours

CASES = ("base", "overload-r2", "link-r1-r3-down", "after-flap", "lan-r2-r3")
DETAIL, JSON = "show_isis_database_detail.txt", "show_isis_mpls-te_database_json.txt"
GENIE = "genie-ShowIsisDatabaseDetail-output_{}.txt"


def frr(name=DETAIL, case="base"):
    return shared(f"topology/frr/{case}/{name}").read_text()


def iosxr(name="n2g.txt"):
    return shared(f"topology/isis/{name}").read_text()


def read(*contents, **choice):
    files = [(f"file{n}", each if isinstance(each, bytes) else each.encode()) for n, each in enumerate(contents, 1)]
    return to_topology(read_router_output(files), Choice(**choice))


def notes(converted):
    return "\n".join(map(str, converted.left_out))


@pytest.fixture
def command(tmp_path, capsys):
    """Its status, its complaints, and the topology in the file that it wrote."""

    def run(*contents, options=()):
        for number, content in enumerate(contents):
            (tmp_path / f"{number}.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
        output = tmp_path / "topology.yml"
        sources = [str(tmp_path / f"{number}.txt") for number in range(len(contents))]
        status = main(["topology", *sources, "-o", str(output), *options])
        complaints = capsys.readouterr().err
        assert status or main(["validate", str(output)]) == 0
        return status, complaints, None if status else load_intent([output]).network.topology

    return run


@pytest.mark.parametrize("sources", [(DETAIL,), (JSON,), (JSON, DETAIL)])
@pytest.mark.parametrize("case", CASES)
def test_our_igp_finds_the_routes_of_frr(command, case, sources):
    _, complaints, topology = command(*(frr(each, case) for each in sources))
    theirs = routes_of_frr(frr("show_isis_route_prefix-sid.txt", case))
    assert len(theirs) == 3
    assert (routes_of_ours(topology, "r1") == theirs) == ((case, sources) != ("overload-r2", (JSON,)))
    assert ("overload" in complaints) == (sources == (JSON,))


@pytest.mark.parametrize("case", ["base", "link-r1-r3-down", "after-flap", "lan-r2-r3"])
def test_both_outputs_of_frr_give_the_same_topology(case):
    assert read(frr(DETAIL, case)).topology == read(frr(JSON, case)).topology


def test_one_line_for_each_node_and_link():
    lines = intent_text(read(frr())).splitlines()
    assert sum(line.startswith("    - {") for line in lines) == 4 + 6
    assert '    - {name: r3, router-id: 192.0.2.3, index: 3, srgb: ["20000-27999"], msd: 7}' in lines
    assert (
        "    - {from: r1, to: r3, igp: 10, te: 20, delay: 900, affinities: [1], persistent: false, label: 15002, "
        "addresses: [198.51.100.13], reverse: {label: 15000, addresses: [198.51.100.14]}}"
    ) in lines


def test_a_flap_moves_labels_and_no_names():
    before, after = (
        {str(link): link.forward.label for link in read(frr(case=case)).topology.links}
        for case in ("base", "after-flap")
    )
    assert after == before | {"r1 - r2 (198.51.100.5)": 15002, "r1 - r3": 15000} != before


def test_the_newest_copy_of_an_lsp_counts_in_any_order():
    old, new = frr(), frr(case="after-flap")
    assert read(old, new) == read(new, old) == read(old + new)
    assert read(old, new).topology == read(new).topology
    assert "different moments" in notes(read(old, new))


def test_json_of_another_moment_is_refused():
    with pytest.raises(SrteError, match=r"file2: its link from 198\.51\.100\.5 is not the same"):
        read(frr(), frr(JSON, "after-flap"))


def without_addresses(text):
    return re.sub(r".*Interface IP Address.*\n", "", text)


def test_system_ids_follow_from_the_order_of_the_lsps():
    def graph(text):
        return sorted((link.source, link.target, link.forward.te) for link in read(text).topology.links)

    assert graph(without_addresses(frr(case="lan-r2-r3"))) == graph(frr())


def test_system_ids_that_nothing_tells_are_asked_for():
    text = without_addresses(frr()).replace("Reachability: 0000.0000.0003.00", "Reachability: 0000.0000.0004.00")
    with pytest.raises(SrteError, match=r"which system ID belongs to r1, r2, r3, r4\.\n.*show isis hostname"):
        read(text)
    table = "vrf     : default\nLevel  System ID      Dynamic Hostname\n     * 0000.0000.0001 r1\n"
    table += "".join(f"2      0000.0000.000{each} r{each}\n" for each in (2, 3, 4))
    assert [node.name for node in read(text, table).topology.nodes] == ["r1", "r2", "r4"]


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        (GENIE.format(1), [(3, 3), (3, 3), (3, 2), (3, 2)]),
        (GENIE.format(2), [(2, 2), (2, 1)]),
        (GENIE.format(3), [(1, 0)]),
        (GENIE.format(4), [(2, 1)]),
        (GENIE.format(5), [(8, 10)]),
        (GENIE.format(6), [(4, 4)]),
        ("genie-ShowIsisDatabaseVerboseNeighbor-output.txt", [(1, 0)]),
        ("n2g.txt", [(4, 4), (2, 1), (4, 3), (6, 5)]),
        ("ttp.txt", [(2, 1), (1, 0)]),
    ],
)
def test_every_graph_of_ios_xr_is_a_valid_intent(command, name, sizes):
    found = []
    for graph in graphs_in(read_router_output([(name, iosxr(name).encode())])):
        options = ["--partial", f"--instance={graph.instance}", f"--level={graph.level}", f"--mt={graph.mt}"]
        topology = command(iosxr(name), options=options)[2]
        found.append((len(topology.nodes), len(topology.links)))
    assert found == sizes


def test_each_choice_that_the_error_offers_works(command):
    status, complaints, _ = command(iosxr())
    offered = re.findall(r"^    (--.*?)  \(", complaints, re.MULTILINE)
    assert (status, len(offered)) == (1, 4)
    assert [command(iosxr(), options=each.split())[0] for each in offered] == [0] * 4


def test_srv6_of_ios_xr():
    converted = read(iosxr(), mt=2)
    node, link = converted.topology.nodes[0], converted.topology.links[0]
    assert (node.name, node.srv6_sid, node.other_srv6_sids, node.srv6_msd) == ("router-1", "fddc:2:1::", (), 2)
    assert (link.forward.srv6_sid, link.reverse.srv6_sid) == ("fddc:2:1:e000::", "fddc:0:1:e000::")
    assert (link.forward.delay, link.forward.other_srv6_sids) == (1, ())
    assert "Flex-Algo 128 is out of scope" in notes(converted)
    assert "do not know" not in notes(converted)


def paged(text, mark):
    return "".join(mark * (number % 7 == 6) + line for number, line in enumerate(text.splitlines(keepends=True)))


SAVED = {
    "CRLF and a BOM": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": lambda text: text.replace("\n", "\r"),
    "Telnet": lambda text: text.replace("\n", "\r\0\r\n"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "blank lines": lambda text: text.replace("\n", "  \n\n"),
    "from a web page": lambda text: text.replace("  ", "\xa0 "),
    "in a ticket": lambda text: "Here it is:\n```\n" + re.sub("(?m)^", "    ", text) + "\n```\n",
    "no indentation": lambda text: re.sub("(?m)^ +", "", text),
    "time stamps": lambda text: re.sub("(?m)^", "[2026-01-05 10:11:12.345] ", text),
    "a pager": lambda text: paged(text, " --More-- " + "\b" * 10 + " " * 10 + "\b" * 10),
    "a pager that is not wiped": lambda text: paged(text, " --More-- "),
    "other commands": lambda text: f"r1# show clock\n10:11:12\nr1# show isis database detail\n{text}\nr1# exit\n",
    "a first try": lambda text: f"r1# sh isis da de\n{text[:1500] * (text[0] != '{')}\nr1# sh isis da de\n{text}",
    "twice": lambda text: f"{text}\n{text}",
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("source", ["detail", "json", "iosxr"])
def test_as_people_save_it(command, source, saved):
    text, choice = (iosxr(), {"mt": 2}) if source == "iosxr" else (frr(DETAIL if source == "detail" else JSON), {})
    assert command(SAVED[saved](text), options=["--mt=2"] * len(choice))[2] == read(text, **choice).topology


@pytest.mark.parametrize("source", ["detail", "json", "iosxr"])
def test_a_file_that_is_cut_off_anywhere_is_refused(source):
    text = iosxr(GENIE.format(6)) if source == "iosxr" else frr(DETAIL if source == "detail" else JSON)
    end = text.rindex({"detail": "LSPs", "json": "}", "iosxr": "4     Local"}[source])
    for length in range(1, end, 97):
        with pytest.raises(SrteError):
            read(text[:length])


def test_an_lsp_that_is_missing_is_noticed_and_may_be_allowed():
    text = re.sub(r"(?s)r3\.00-00.*?\n\n", "", frr())
    with pytest.raises(SrteError, match=r"has 3 LSPs, but its last line counts 4: file1:2\.\n.*--partial"):
        read(text)
    assert [node.name for node in read(text, partial=True).topology.nodes] == ["r1", "r2", "r4"]


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda text: "", "0.txt: it holds no link-state database"),
        (lambda text: bytes(range(256)), "0.txt: it holds no link-state database"),
        (
            lambda text: re.sub(r"(?m)^  (?!.*LSPs).*\n", "", text),
            "0.txt:2: it lists the LSPs without their content",
        ),
        (lambda text: text.replace("100.14", "100.314"), "0.txt:33: 'Remote Interface IP Address(es): 198.51.100.314'"),
        (lambda text: text.replace("Metric: 30", "Metric: 99999999"), "99999999 is more than 24 bits hold"),
        (lambda text: text.replace("15001, Weight", "150\n01, Weight"), "'Adjacency-SID: 150' cannot be read"),
    ],
)
def test_bad_input_writes_nothing(command, tmp_path, damage, complaint):
    status, complaints, _ = command(damage(frr()))
    assert (status, (tmp_path / "topology.yml").exists()) == (1, False)
    assert complaint in complaints


def test_it_replaces_only_its_own_file(command, tmp_path):
    (tmp_path / "topology.yml").write_text("headends: []\n")
    assert "--force" in command(frr())[1]
    assert (tmp_path / "topology.yml").read_text() == "headends: []\n"
    assert len(command(frr(), options=["--force"])[2].links) == 6
    assert len(command(frr(case="link-r1-r3-down"))[2].links) == 5


@pytest.mark.parametrize("seed", range(30))
def test_damage_gives_an_error_or_a_valid_intent(seed):
    rng = random.Random(seed)
    for text in (frr(case="lan-r2-r3"), frr(JSON), iosxr()):
        parts = re.split(r"(\d+|\n)", text)
        for _ in range(3):
            parts[rng.randrange(len(parts))] = rng.choice(["", "0", "-1", "4294967296", "null", "[]", "é", *parts[:40]])
        try:
            converted = read("".join(parts), mt=2 if "router-1" in text else 0)
        except SrteError as error:
            assert "\n  " in str(error)
        else:
            assert intent_text(converted)


def test_the_lsp_of_one_neighbor_does_not_pass_for_the_database():
    assert "only a part" in notes(read(iosxr("genie-ShowIsisDatabaseVerboseNeighbor-output.txt")))
    assert "only a part" not in notes(read(iosxr(GENIE.format(6))))
