"""What every platform owes over every transport, against the best peer that we have for it."""

import json
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from plugins.plugin_utils.dialects.netconf import XmlDialect
from tests.support.parsing import imported
from tests.support.routers import EVERY_WAY, dialect_of, router
from tests.support.vendors import bodies, example, fit, from_recovered, headends, ours, push, read, stages

every_way = pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)


@pytest.fixture(scope="module", params=EVERY_WAY, ids="-".join)
def started(request):
    with router(*request.param) as started, started.session() as session:
        yield started, session


def roll_out(session, dialect, wanted):
    running = ours(read(session, dialect))
    for stage in stages(running, wanted):
        push(session, dialect, running, stage)
        running = stage


def test_the_example_is_pushed_left_alone_changed_and_removed(started):
    device, session = started
    dialect, headend = device.dialect, example(device.platform)
    roll_out(session, dialect, {})
    untouched = device.objects()

    roll_out(session, dialect, wanted := dialect.from_model(headend))
    assert wanted and bodies(device.objects()) == bodies(untouched | wanted)
    assert dialect.diff(ours(read(session, dialect)), wanted) == ""

    roll_out(session, dialect, dialect.from_model(replace(headend, policies=headend.policies[-1:])))
    roll_out(session, dialect, {})
    assert bodies(device.objects()) == bodies(untouched)


@settings(max_examples=8, phases=[Phase.generate])  # shrinking would take minutes on a router
@given(st.data())
def test_running_plus_the_change_is_the_intent_and_plus_the_rollback_is_running(started, data):
    device, session = started
    dialect = device.dialect
    first, second = (dialect.from_model(data.draw(headends(device.platform))) for _ in range(2))
    roll_out(session, dialect, first)
    steps = [ours(read(session, dialect)), *stages(first, second)]
    for before, after in [*pairwise(steps), *pairwise(reversed(steps))]:
        push(session, dialect, before, after)


@every_way
@settings(max_examples=30)
@given(st.data())
def test_what_is_shown_reads_back_as_the_same_objects_and_all_are_ours(platform, transport, data):
    dialect = dialect_of(platform, transport)
    wanted = dialect.from_model(data.draw(headends(platform)))
    assert dialect.parse(dialect.render(wanted)).objects == wanted == ours(wanted)
    assert json.loads(json.dumps(list(bodies(wanted).values()))) == list(bodies(wanted).values())


@pytest.mark.parametrize("platform", [name for name, transport in EVERY_WAY if transport == "cli"])
@settings(max_examples=30)
@given(st.data())
def test_the_templates_say_what_the_xml_side_says(platform, data):
    dialect, headend = dialect_of(platform, "cli"), data.draw(headends(platform) | st.just(example(platform)))
    expected = {
        ref: {"tree": body, "other": []} for ref, body in bodies(XmlDialect(dialect.model).from_model(headend)).items()
    }
    assert bodies(dialect.from_model(headend)) == expected


@pytest.mark.parametrize("platform", sorted(dict(EVERY_WAY)))
@settings(max_examples=30)
@given(st.data())
def test_fitting_again_leaves_out_nothing_more(platform, data):
    headend = data.draw(headends(platform))
    assert fit(headend)[0].policies == headend.policies


@every_way
@settings(max_examples=30)
@given(st.data())
def test_static_policies_are_recovered_into_an_intent_that_gives_them_again(platform, transport, data):
    dialect, headend = dialect_of(platform, transport), data.draw(headends(platform))
    named = {path.template for policy in headend.static_policies for path in policy.paths}
    templates = {number: template for number, template in headend.templates.items() if number in named}
    wanted = dialect.from_model(fit(replace(headend, policies=headend.static_policies, templates=templates))[0])
    recovered = imported(dialect, dialect.render(wanted))
    assert recovered.skipped == ()
    assert bodies(dialect.from_model(fit(from_recovered(recovered, headend))[0])) == bodies(wanted)
