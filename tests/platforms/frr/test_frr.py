"""Against the real zebra, pathd and vtysh."""

import re

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.device.session import open_session
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.transport.errors import Refused, TransportError
from tests.support.environment import EXAMPLES
from tests.support.frr import frr
from tests.support.intents import headend, intent, path, policy, static
from tests.support.on_router import adopt
from tests.support.parsing import imported
from tests.support.rollouts import Network, outcomes
from tests.support.routers import dialect_of, router, sample
from tests.support.vendors import example

EXAMPLE = EXAMPLES / "vendors/frr.yml"
INSIDE = "segment-routing\ntraffic-eng\n"


@pytest.fixture(scope="module")
def started():
    with router("frr", "cli") as device:
        yield device


@pytest.fixture
def device(started):
    yield started
    started.change(started.dialect.diff(started.objects(), {}))
    assert started.objects() == {}


@pytest.fixture
def network(device, tmp_path):
    return Network({"pe1": device}, tmp_path)


def with_policies(*policies, **more):
    return intent(headend(*policies, platform="frr", **more))


def typed(network, *policies):
    """The lines of a run that changes something, without those that only lead to a view. A second has none."""
    commands = network.converge(with_policies(*policies)).headends["pe1"].commands
    assert outcomes(network.converge(with_policies(*policies))) == {"pe1": "unchanged"}
    return [line for line in map(str.strip, commands.splitlines()) if line not in (*INSIDE.split(), "exit")]


def test_pathd_holds_the_example(device, tmp_path):
    Network({"frr1": device}, tmp_path).converge(EXAMPLE)
    state = device.server.run("show sr-te policy detail")
    assert re.search(r"Endpoint: 192.0.2.2 +Color: 100 +Name: srte-gold-to-pe2 +BSID: 24100", state)
    assert re.search(r"Preference: 200 +Name: north .*Segment-List: srte-16011-16012-16002", state)
    assert re.search(r"Endpoint: 2001:db8::2 +Color: 200", state)


def test_a_path_moves_to_a_whole_new_list_before_the_old_one_goes(network):
    typed(network, static(path(segments=(16001, 16002, 16003))))
    assert typed(network, static(path(segments=(16001, 16003)))) == [
        "segment-list srte-16001-16003",
        "index 10 mpls label 16001",
        "index 20 mpls label 16003",
        "policy color 100 endpoint 192.0.2.200",
        "candidate-path preference 100 name preference-100 explicit segment-list srte-16001-16003",
        "no segment-list srte-16001-16002-16003",
    ]


def test_a_new_path_comes_before_the_old_one_goes(network):
    typed(network, static(path(100)))
    assert typed(network, static(path(200)))[1:] == [
        "candidate-path preference 200 name preference-200 explicit segment-list srte-16001-16002",
        "no candidate-path preference 100",
    ]


def test_a_stand_in_carries_the_traffic_while_a_named_path_changes_its_preference(network):
    typed(network, static(path(100, name="north")))
    assert typed(network, static(path(200, name="north")))[1:] == [
        "candidate-path preference 201 name stand-in explicit segment-list srte-16001-16002",
        "no candidate-path preference 100",
        "candidate-path preference 200 name north explicit segment-list srte-16001-16002",
        "no candidate-path preference 201",
    ]


def test_a_stand_in_that_a_dead_run_left_is_removed(network, device):
    wanted = static(path(200, name="north"), name="gold")
    typed(network, wanted)
    device.change(
        f"{INSIDE}policy color 100 endpoint 192.0.2.200\n"
        "candidate-path preference 201 name stand-in explicit segment-list srte-16001-16002\n"
        "no candidate-path preference 200"
    )
    assert typed(network, wanted)[1:] == [
        "candidate-path preference 200 name north explicit segment-list srte-16001-16002",
        "no candidate-path preference 201",
    ]


def test_pathd_ranks_preferences_that_are_far_apart_in_the_wrong_order(network, device):
    typed(network, static(path(2**31 + 101), path(100)))
    assert "* Preference: 100 " in device.server.run("show sr-te policy detail")


def test_two_policies_swap_their_names_and_binding_sids(network, device):
    def pair(first, second):
        return [
            static(color=color, name=f"n{n}", **{"binding-sid": 15000 + n}) for color, n in ((1, first), (2, second))
        ]

    typed(network, *pair(1, 2))
    typed(network, *pair(2, 1))
    assert re.search(r"Color: 1 +Name: srte-n2 +BSID: 15002", device.server.run("show sr-te policy detail"))


def test_the_longest_names_and_lists_and_the_null_endpoint_survive(network, device):
    long = path(segments=range(16001, 16017), name="p" * 64)
    typed(network, static(long, name="n" * 59), static(endpoint="0.0.0.0"), static(endpoint="::"))
    assert len(imported(device.dialect, device.read()).policies) == 3


@pytest.mark.parametrize("name", ["R&D<gold>", "a;end", "{{7*7}}", "$(id)`id`", "a!b#c", "#x", "!x"])
def test_a_name_stays_a_name(name, network, device):
    typed(network, static(path(name=name), name=name))
    (found,) = imported(device.dialect, device.read()).policies
    assert (found.name, found.paths[0].name) == (name, name)


@pytest.mark.parametrize(
    ("written", "reason"),
    [
        (policy(), "frr has no BGP SR-MPLS paths"),
        (static(path(segments=["2001:db8::1"]), endpoint="2001:db8::2"), "frr has no static SRv6 paths"),
        (static(path(template=1)), "frr has no template"),
        (static(path(segments=[3])), "takes 16 to 1048575 for label"),
        (static(path(**{"segment-lists": [{"segments": [16]}, {"segments": [17]}]})), "Keep one list"),
        (static(path(segments=range(16001, 16018))), "takes 1 to 16 for segments in a list"),
        (static(path(1, name="same"), path(2, name="same")), "cannot give two paths of a policy the name same"),
        (static(name="two words"), "Write it without ' '"),
        (static(name="why?"), "Write it without '?'"),
        (static(name="a|b"), "Write it without '|'"),
    ],
)
def test_what_it_cannot_hold_is_an_error_or_with_warn_a_warning(written, reason):
    with pytest.raises(InvalidIntent, match=re.escape(reason)):
        compile_intent([with_policies(written)])
    (warning,) = (
        each for each in compile_intent([with_policies(written, unsupported="warn")]).warnings if each.waivable
    )
    assert "left out: " in str(warning) and reason in str(warning)


def test_a_policy_made_by_hand_is_recovered_and_adopted_with_its_list(device):
    device.change(sample("frr", "cli", "by_hand"))
    assert adopt(device, example("frr")) == ["segment list west"]
    assert "name srte-bronze" in device.read()


def test_what_the_intent_cannot_say_is_listed(device):
    device.change(
        f"{INSIDE}segment-list spare\nindex 1 mpls label 16001\nexit\n"
        "policy color 7 endpoint 192.0.2.7\ncandidate-path preference 5 name found dynamic\nbandwidth 9"
    )
    recovered = imported(device.dialect, device.read())
    assert recovered.policies == ()
    assert all(any(word in each for each in recovered.skipped) for word in ("spare", "bandwidth 9", "color 7"))


def test_a_line_added_to_our_policy_is_drift_and_is_removed(network, device):
    typed(network, static())
    device.change(f"{INSIDE}policy color 100 endpoint 192.0.2.200\ncandidate-path preference 5 name extra dynamic")
    assert "dynamic" in str(network.verify(with_policies(static()))["pe1"].drift)
    typed(network, static())
    assert "dynamic" not in device.read()


def test_a_line_that_frr_rejects_is_named_and_the_lines_before_it_are_undone(network, device):
    device.change(sample("frr", "cli", "by_hand"))
    before = device.read()
    result = network.deploy(with_policies(static(**{"binding-sid": 15900})))
    assert "binding-sid 15900" in result.error
    assert outcomes(result) == {"pe1": "rolled back"} and device.read() == before


def test_a_login_that_leads_to_a_shell_works_and_no_line_reaches_the_shell(tmp_path):
    with frr(through_shell=True) as server:
        assert outcomes(Network({"frr1": server}, tmp_path).converge(EXAMPLE)) == {"frr1": "changed"}
        with open_session(server.target, dialect_of("frr", "cli")) as session, pytest.raises(TransportError):
            session.edit(f"end\nexit\ntouch {tmp_path}/reached")
    assert not (tmp_path / "reached").exists()


def test_a_pathd_that_is_not_running_is_no_empty_configuration():
    with router("frr", "cli") as device, device.session() as earlier:
        device.server.pathd.kill()
        device.server.pathd.wait()
        with device.session() as later:
            for session in (earlier, later):
                with pytest.raises(Refused, match="pathd is not running"):
                    session.read()
