"""Headends for any platform, and the steps that take a router from one configuration to another."""

from dataclasses import replace
from functools import cache

from hypothesis import strategies as st
from lxml import etree

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.network import CodePoints, Headend, MetricPreference
from plugins.plugin_utils.model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList
from plugins.plugin_utils.model.template import Bfd, Ifit, Nrp, Template
from plugins.plugin_utils.platforms import platform_named
from plugins.plugin_utils.schema.binding import in_order
from tests.support.environment import EXAMPLES
from tests.support.strategies import made, maybe, tuples_of

STATED = CodePoints(stated=frozenset({"template"}))


@cache
def example(platform):
    """The first headend of the platform's example, fitted."""
    path = EXAMPLES / ("slices.yml" if platform == "reference" else f"vendors/{platform}.yml")
    return next(iter(compile_intent([path]).headends.values())).headend


def fit(headend):
    return platform_named(headend.platform).fit(headend, STATED)


def from_recovered(recovered, like):
    """`like`, holding what was recovered and nothing else."""
    return replace(
        like,
        templates={template.id: template for template in recovered.templates},
        nrps={nrp.id: nrp for nrp in recovered.nrps},
        metric_preference=recovered.metric_preference,
        policies=recovered.policies,
        on_demand_colors=recovered.on_demand_colors,
        srv6_locator=recovered.srv6_locator or like.srv6_locator,
    )


def ours(config):
    return {ref: entry for ref, entry in config.items() if entry.owned}


def bodies(config):
    return {ref: entry.body for ref, entry in config.items()}


def stages(before, after):
    """What a router holds after a rollout's additions, its alterations and its pruning."""
    added = {ref: entry for ref, entry in after.items() if entry.provides and entry.provides.kind != "binding"}
    waiting = {ref: entry for ref, entry in before.items() if entry.provides}
    return [added | before, waiting | after, after]


def read(session, dialect):
    if dialect.transport == "cli":
        return dialect.parse(session.read()).objects
    return dialect.parse(etree.tostring(session.get_config("running", dialect.filter()), encoding="unicode")).objects


def push(session, dialect, before, after):
    """Commit the difference, and hold what the router then has to `after`."""
    if not (change := dialect.diff(before, after)):
        assert bodies(before) == bodies(after)
        return
    try:
        session.edit(change) if dialect.transport == "cli" else session.edit("candidate", change)
        session.commit()
    finally:
        session.discard()
    assert bodies(ours(read(session, dialect))) == bodies(ours(after)), change


# The values are few, so that two headends share objects and differ inside them.
_words = maybe(st.sampled_from(["gold", "silver", "R&D<gold>", "two words", "a;b#c!", "{{7*7}}", 'say "é"', "why?"]))
_names = _words.filter(lambda word: word is None or word.isascii())
_switches = maybe(st.booleans())
_intervals = maybe(st.sampled_from([10, 50, 100, 300]))
_bfd = made(Bfd, _switches, _intervals, _intervals, maybe(st.sampled_from([3, 5])))
_ifit = made(Ifit, _switches, _switches, maybe(st.just("hop-by-hop")), maybe(st.sampled_from([10, 30])))
_SEGMENTS = {
    "mpls": st.sampled_from([Segment("A", label) for label in (16001, 16002, 16003)]),
    "srv6": st.sampled_from([Segment("B", sid=f"2001:db8:{node}::1") for node in "abc"]),
}


def _templates(number):
    return made(Template, st.just(number), _names, _words, st.just(False), _switches, _switches, _bfd, _ifit)


@st.composite
def _policies(draw, color):
    plane = draw(st.sampled_from(list(_SEGMENTS)))
    lists = tuples_of(made(SegmentList, tuples_of(_SEGMENTS[plane], 1), maybe(st.sampled_from([1, 3]))), 1, 2)
    numbers = maybe(st.sampled_from([1, 2]))
    shared = st.just(draw(numbers)) if draw(st.booleans()) else numbers
    paths = made(CandidatePath, st.sampled_from([50, 100, 200]), lists, _names, shared, maybe(st.just(7)))
    return Policy(
        color,
        "2001:db8::2" if plane == "srv6" else "192.0.2.2",
        tuple(sorted(draw(tuples_of(paths, 1, unique_by=lambda path: path.preference)), reverse=True)),
        draw(_names),
        draw(_words),
        draw(st.sampled_from(["static", "static", "bgp"])),
        draw(maybe(st.just(BindingSid(15000 + color)))) if plane == "mpls" else None,
    )


@st.composite
def headends(draw, platform):
    """Any small headend, fitted to the platform."""
    policies = in_order(draw(_policies(color)) for color in draw(st.sets(st.integers(1, 3))))
    named = sorted({path.template for policy in policies for path in policy.paths} - {None})
    sliced = any(path.nrp for policy in policies for path in policy.paths)
    headend = replace(
        Headend("pe1", "192.0.2.1", platform, srv6_locator=example(platform).srv6_locator),
        templates={number: draw(_templates(number)) for number in named},
        nrps={7: Nrp(7, draw(_names), draw(_words))} if sliced else {},
        metric_preference=MetricPreference(draw(maybe(st.sampled_from([0, 2])))),
        policies=policies,
    )
    return fit(headend)[0]
