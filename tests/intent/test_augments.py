"""A user's own YANG module adds an attribute to the template, with no change to our code."""

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.errors import SrteError
from tests.support.environment import EXAMPLES
from tests.support.intents import headend, intent, path, policy, template
from tests.support.lab import running_lab
from tests.support.netconfd import HEADEND, netconfd
from tests.support.rollouts import Network, outcomes

FOLDER = EXAMPLES / "augment"
MODULE = FOLDER / "example-probes.yang"


def test_the_leaf_reaches_netconfd_and_a_second_run_changes_nothing(tmp_path):
    with netconfd([*HEADEND, MODULE]) as server:
        network = Network({"pe1": server}, tmp_path)
        network.converge(FOLDER)
        assert "templates/template[1]/probe-dscp=48" in network.running()
        assert outcomes(network.converge(FOLDER)) == {"pe1": "unchanged"}


def test_the_lab_applies_it_to_a_route_that_carries_only_the_id(tmp_path):
    with running_lab([FOLDER], tmp_path) as lab:
        lab.await_sessions()
        Network(lab.headends, lab.client).converge(FOLDER)
        assert lab["pe1"].policies()[0].active.template.extra == {"example-probes:probe-dscp": 48}


def test_it_changes_no_octet_of_the_update():
    plain, extended = (
        compile_intent([MODULE, intent(headend(policy(path(template=1))), templates=[template(1, **more)])])
        for more in ({}, {"probe_dscp": "0x30"})
    )
    assert plain.headends["pe1"].advertisement == extended.headends["pe1"].advertisement


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("48", "64", ":9: template 1: probe-dscp 64 is out of range"),
        ("seamless: true", "seamless: false", ":9: template 1: probe-dscp marks BFD packets, but BFD is off"),
        ("probe-dscp:", "probe-dcsp:", "Did you mean probe-dscp?"),
    ],
)
def test_it_is_validated_like_our_own(old, new, said, tmp_path):
    (tmp_path / "a.yml").write_text((FOLDER / "intent.yml").read_text().replace(old, new))
    with pytest.raises(SrteError) as caught:
        compile_intent([MODULE, tmp_path])
    assert said in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("uint8", "uint9", r'example-probes.yang:\d+: type "uint9" not found'),
        ("templates/srte-he:template", "nrps/srte-he:nrp", "where nothing would use it"),
    ],
)
def test_a_module_that_cannot_work_is_refused(old, new, said, tmp_path):
    (tmp_path / MODULE.name).write_text(MODULE.read_text().replace(old, new))
    with pytest.raises(SrteError, match=said):
        compile_intent([tmp_path, FOLDER / "intent.yml"])
