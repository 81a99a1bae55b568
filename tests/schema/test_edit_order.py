"""A router applies an edit from top to bottom, so what goes must be sent before what takes its place."""

from lxml import etree

from plugins.plugin_utils.schema.edit import edit_xml
from plugins.plugin_utils.schema.node import container, keyed_list, leaf, root
from plugins.plugin_utils.schema.xml import NETCONF, local_name, parse_xml
from tests.support.intents import headend, intent, static
from tests.support.offline import fitted
from tests.support.routers import dialect_of

SHAPE = root(container("hop", leaf("label"), leaf("sid"), keyed_list("path", "name", leaf("name"))))


def operations(elements):
    return [(local_name(each), each.get(etree.QName(NETCONF, "operation"), "merge")) for each in elements]


def sent(before, after):
    return operations(parse_xml(edit_xml(SHAPE, {"hop": before}, {"hop": after}))[0])


def test_a_leaf_is_deleted_before_another_is_set_whichever_the_schema_has_first():
    assert sent({"label": "16"}, {"sid": "::1"}) == [("label", "delete"), ("sid", "merge")]
    assert sent({"sid": "::1"}, {"label": "16"}) == [("sid", "delete"), ("label", "merge")]


def test_an_entry_is_deleted_before_another_is_created_whichever_sorts_first():
    for old, new in ("ab", "ba"):
        assert sent({"path": [{"name": old}]}, {"path": [{"name": new}]}) == [("path", "delete"), ("path", "merge")]


def test_a_renamed_policy_gives_up_its_color_and_endpoint_before_it_takes_them_again(tmp_path):
    dialect = dialect_of("cisco_iosxr", "netconf")
    gold, silver = (
        dialect.from_model(fitted(tmp_path, intent(headend(static(name=name), platform="cisco_iosxr"))))
        for name in ("gold", "silver")
    )
    for before, after in ((gold, silver), (silver, gold)):
        policies = parse_xml(dialect.diff(before, after)).iter("{*}policy")
        assert operations(policies) == [("policy", "delete"), ("policy", "merge")]
