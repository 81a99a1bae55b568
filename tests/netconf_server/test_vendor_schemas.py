"""The lab's server with YANG that is not the reference headend's."""

import pytest
from lxml import etree

from plugins.plugin_utils.netconf_server.vendor_schema import VendorSchema
from plugins.plugin_utils.transport.errors import Refused
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support.environment import shared
from tests.support.headend_xml import operation
from tests.support.lab_server import lab_server, vendor_schema
from tests.support.netconfd import netconfd, vendor_modules

pytest.importorskip("oopt_gnpy_libyang")

MODULE = """
module box {
  yang-version 1.1;
  namespace "urn:example:box";
  prefix box;
  identity shape;
  identity round { base shape; }
  container box {
    leaf size { type uint8; default 3; }
    leaf shape { type identityref { base shape; } }
    leaf-list tag { type uint8; ordered-by user; }
    container lid { presence "It has one."; leaf locked { type empty; } }
    container lining { leaf colour { type string; } }
    list item {
      key "shelf name";
      leaf name { type string; }
      leaf shelf { type uint8; }
      leaf weight { type uint8; must ". < 100"; }
    }
  }
}
"""


def box(content):
    return f'<box xmlns="urn:example:box">{content}</box>'


@pytest.fixture
def server(tmp_path):
    (tmp_path / "box.yang").write_text(MODULE)
    with lab_server(VendorSchema([tmp_path])) as server:
        yield server


@pytest.fixture
def commit(server):
    with NetconfSession(server.target) as session:

        def edit_and_commit(content):
            session.edit("candidate", box(content))
            session.commit()
            return server.running_xml

        yield edit_and_commit


def test_list_entries_are_found_by_the_value_of_their_keys_not_their_spelling(commit):
    commit("<item><shelf>01</shelf><name>it's [a]</name></item><item><shelf>1</shelf><name>b</name></item>")
    commit(f"<item{operation('delete')}><shelf>+1</shelf><name>b</name></item>")
    after = commit("<item><shelf>1</shelf><name>it's [a]</name><weight>5</weight></item>")
    assert after == box("<item><shelf>1</shelf><name>it's [a]</name><weight>5</weight></item>")


def test_only_a_presence_container_exists_while_empty(commit):
    assert commit("<lid/><lining/>") == box("<lid></lid>")
    assert commit(f"<lid{operation('delete')}/>") == ""


def test_a_leaf_list_keeps_its_order_and_loses_entries_by_value(commit):
    commit("<tag>3</tag><tag>1</tag><tag>2</tag>")
    assert commit(f"<tag{operation('delete')}>1</tag><tag>3</tag>") == box("<tag>3</tag><tag>2</tag>")


def test_a_number_is_deleted_without_a_value(commit):
    assert commit(f"<size{operation('remove')}/>") == ""
    assert commit("<size>3</size>") == box("<size>3</size>")
    assert commit(f"<size{operation('delete')}/>") == ""


def test_an_identity_keeps_the_namespace_of_its_prefix(server, commit):
    commit('<shape xmlns:other="urn:example:box">other:round</shape>')
    with NetconfSession(server.target) as session:
        shape = session.get_config("running", box("<shape/>")).find(".//{*}shape")
    prefix, _, name = shape.text.rpartition(":")
    assert (shape.nsmap[prefix or None], name) == ("urn:example:box", "round")


@pytest.mark.parametrize(
    ("content", "tag"),
    [
        ("<size>300</size>", "invalid-value"),
        ("<handle/>", "unknown-element"),
        (f"<handle{operation('remove')}/>", "unknown-element"),
        (f"<item{operation('remove')}/>", "missing-element"),
        ("<item><shelf>1</shelf></item>", "invalid-value"),
        ("<item><shelf>1</shelf><name>a</name><weight>200</weight></item>", "operation-failed"),
    ],
)
def test_what_the_module_forbids_is_refused(server, commit, content, tag):
    with pytest.raises(Refused) as caught:
        commit(content)
    assert (caught.value.errors[0].tag, server.running_xml) == (tag, "")


def leaves(element):
    """Without prefixes, which a server may choose."""
    found = (leaf for leaf in element.iter("*") if not len(leaf) and (leaf.text or "").strip())
    return sorted((leaf.tag, leaf.text.strip().lower().rpartition(":")[2]) for leaf in found)


@pytest.mark.parametrize(
    ("platform", "handler", "serve"),
    [
        ("huawei_vrp", "huaweiyang", lambda platform: lab_server(vendor_schema(platform))),
        ("nokia_sros", "sros", lambda platform: lab_server(vendor_schema(platform))),
        ("cisco_iosxr", "iosxr", lambda platform: netconfd(vendor_modules(platform))),
        ("juniper_junos", "junos", lambda platform: netconfd(vendor_modules(platform))),
    ],
    ids=["huawei", "nokia", "cisco", "juniper"],
)
def test_a_vendors_example_is_committed_read_back_and_removed(platform, handler, serve):
    example = shared(f"vendors/examples/{platform}.xml").read_text()
    sent = etree.fromstring(f"<config>{example}</config>")
    tops = [etree.QName(top) for top in sent.iterchildren("*")]
    subtree = "".join(f'<{top.localname} xmlns="{top.namespace}"/>' for top in tops)
    with serve(platform) as server, NetconfSession(server.target, handler) as session:
        session.edit("candidate", example)
        session.validate()
        session.commit()
        assert leaves(session.get_config("running", subtree)) == leaves(sent)
        session.edit("candidate", subtree.replace("/>", f"{operation('delete')}/>"))
        session.commit()
        assert leaves(session.get_config("running", subtree)) == []
