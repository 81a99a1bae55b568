"""Edits by key, applied by netconfd."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml.etree import tostring

from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.network import Headend
from plugins.plugin_utils.model.policy import Policy
from plugins.plugin_utils.model.template import Bfd, Template
from plugins.plugin_utils.platforms.reference import reference_dialect
from plugins.plugin_utils.schema.edit import edit_xml
from plugins.plugin_utils.schema.node import container, keyed_list, leaf, root
from plugins.plugin_utils.schema.xml import parse_xml
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support import strategies
from tests.support.netconfd import netconfd

switches = st.none() | st.booleans()
templates = st.builds(
    Template, st.integers(1, 3), hot_standby=switches, bfd=st.builds(Bfd, switches, st.none() | st.integers(1, 3))
)
paths = strategies.candidate_paths.map(
    lambda path: path._replace(preference=path.preference % 2, template=None, nrp=None, name=None)
)
policies = st.builds(lambda color, path: Policy(color, "::", (path,), delivery="static"), st.integers(1, 2), paths)
headends = st.builds(
    lambda some, others: replace(
        Headend("pe1", "192.0.2.1"),
        templates={each.id: each for each in some},
        policies=tuple({each.color: each for each in others}.values()),
    ),
    st.lists(templates, max_size=2),
    st.lists(policies, max_size=2),
)


@pytest.fixture(scope="module")
def session():
    with netconfd() as server, NetconfSession(server.target) as opened:
        yield opened


@settings(max_examples=40)
@given(headends)
def test_running_plus_the_change_is_the_intent_and_plus_the_rollback_is_running(session, headend):
    dialect = reference_dialect()

    def move_to(config):
        if edit := dialect.diff(read(), config):
            session.edit("candidate", edit)
            session.commit()
        assert read() == config

    def read():
        return dialect.parse(tostring(session.get_config("running", dialect.filter()), encoding="unicode")).objects

    running, wanted = read(), dialect.parse(dialect.render(dialect.from_model(headend))).objects
    for config in (wanted, running, wanted):
        move_to(config)


def test_an_ordered_list_is_replaced_only_when_a_merge_would_misorder_it():
    shape = root(container("path", keyed_list("hop", "name", leaf("name"), ordered=True)))

    def edit(before, after):
        return edit_xml(shape, *({"path": {"hop": [{"name": name} for name in names]}} for names in (before, after)))

    assert "replace" not in edit("ab", "abc") + edit("abc", "ac")
    assert "replace" in edit("ab", "ba")
    assert "replace" in edit("ac", "abc")


def test_an_entity_is_never_expanded():
    with pytest.raises(SrteError, match="not well-formed"):
        parse_xml('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>')
