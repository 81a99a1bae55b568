"""A router is known by its router ID, so that its name may change."""

from tests.support.intents import headend, intent, path, policy


def rename(network, **names):
    network.servers = {names.get(name, name): server for name, server in network.servers.items()}


def test_a_renamed_headend_keeps_its_routes_and_templates_in_the_lab(lab, live):
    live.converge(intent(headend(policy(path(template=1)))))
    rename(live, pe1="lon")
    wanted = intent(headend(policy(path(template=1)), name="lon"))
    result = live.converge(wanted)
    assert (result.warnings, result.headends["lon"].routes["installed"]) == ([], "yes")
    assert (list(lab.client.holdings()), live.templates("lon")) == (["lon"], [1])
    assert live.verify(wanted, lab.client)["lon"].status == "ok"


def test_the_template_of_a_former_names_route_goes_only_after_that_route(backbone):
    peer = backbone.peer("pe1")
    backbone.lab["pe1"].server.state = lambda: ""  # like most routers, it cannot say which templates it uses
    backbone.converge(backbone.intent(headend(policy(path(template=1))), peers=[peer.entry(headends=["pe1"])]))
    rename(backbone, pe1="lon")
    renamed = headend(policy(path(template=2), color=7), name="lon")
    backbone.converge(backbone.intent(renamed, peers=[peer.entry(headends=["lon"])]))
    assert ([route.color for route in backbone.lab["pe1"].routes()], backbone.templates("lon")) == ([7], [2])


def test_renames_may_be_rolled_out_batch_by_batch(backbone):
    pe1, pe2 = backbone.peer("pe1"), backbone.peer("pe2")

    def named(one, two):
        peers = [pe1.entry(headends=[one]), pe2.entry(headends=[two])]
        return backbone.intent(headend(policy(), name=one), headend(policy(), number=2, name=two), peers=peers)

    backbone.converge(named("pe1", "pe2"))
    down = backbone.watch("pe1", 100), backbone.watch("pe2", 100)
    rename(backbone, pe1="lon", pe2="par")
    for name in ("lon", "par"):
        backbone.converge(named("lon", "par"), limit=[name])
    rename(backbone, lon="par", par="lon")
    assert "Deploy the two in one run" in backbone.deploy(named("par", "lon"), limit=["par"]).error
    backbone.converge(named("par", "lon"))
    assert down == ([], [])
    assert {name: each.router_id for name, each in backbone.client.holdings().items()} == {
        "par": "192.0.2.1",
        "lon": "192.0.2.2",
    }
