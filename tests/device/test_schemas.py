from functools import partial

import pytest

from plugins.plugin_utils.device.schemas import download_schemas
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.platforms import platform_named
from plugins.plugin_utils.schema.foreign import SchemaFolder
from plugins.plugin_utils.schema.yang_header import header_of
from plugins.plugin_utils.transport.netconf.session import NetconfSession, SchemaId
from tests.support.lab_server import lab_server
from tests.support.netconfd import netconfd

NRP = '<sr-policy xmlns="urn:srte:policy:headend"><nrps><nrp><id>{}</id></nrp></nrps></sr-policy>'


def download_from(server, *arguments, **options):
    return download_schemas("pe1", server.variables, platform_named("reference"), *arguments, **options)


@pytest.fixture
def server():
    with lab_server() as started:
        yield started


@pytest.fixture(scope="module")
def download():
    with netconfd() as server:
        yield partial(download_from, server)


def names(paths):
    return sorted(path.name for path in paths)


def test_a_module_comes_with_its_imports_and_the_folder_validates_xml(download, tmp_path):
    written, warnings = download(tmp_path, ["srte-headend"])
    assert {"srte-headend.yang", "srte-types.yang", "ietf-inet-types.yang"} <= set(names(tmp_path.iterdir()))
    assert names(written.changed) == names(tmp_path.iterdir())
    assert "ietf-netconf-monitoring.yang" not in names(written.files)
    assert warnings == []
    schemas = SchemaFolder([tmp_path])
    assert schemas.problems(NRP.format(1)) == []
    assert schemas.problems(NRP.format(0))


def test_check_mode_writes_nothing_and_a_second_run_only_what_differs(server, tmp_path):
    """From the lab's server, since netconfd crashes when it serves all its own modules twice."""
    folder, download = tmp_path / "yang", partial(download_from, server)
    foreseen = download(folder, check=True).written.changed
    assert not folder.exists()
    assert download(folder).written.changed == foreseen
    assert "srte-headend.yang" in names(foreseen)
    (folder / "srte-types.yang").write_text("edited")
    assert names(download(folder).written.changed) == ["srte-types.yang"]
    assert SchemaFolder([folder]).problems(NRP.format(1)) == []


def test_a_module_that_the_router_lacks_is_refused_with_the_nearest(download, tmp_path):
    with pytest.raises(SrteError, match="Did you mean srte-headend"):
        download(tmp_path, ["srte-types", "srte-headnd"])
    assert not list(tmp_path.iterdir())


def test_the_routers_names_never_leave_the_folder(download, tmp_path, monkeypatch):
    modules = {
        SchemaId("../outside", ""): "module outside {}",
        SchemaId("a", "2020-01-01"): 'module a { import b { revision-date "../x"; } import "../outside"; include c; }',
        SchemaId("b", "../x"): "module b { description odd; }",
        SchemaId("b", "2019-01-01"): "module b { description old; }",
        SchemaId("b", "2021-01-01"): "module b { description new; }",
        SchemaId("c", ""): "submodule c { belongs-to a; import b { prefix b; revision-date 2019-01-01; } }",
    }
    monkeypatch.setattr(NetconfSession, "schemas", lambda _: sorted(modules))
    monkeypatch.setattr(NetconfSession, "get_schema", lambda _, *schema: modules[schema])
    _, warnings = download(tmp_path / "yang", ["a"])
    assert names(tmp_path.rglob("*")) == ["a.yang", "b.yang", "b@2019-01-01.yang", "c.yang", "yang"]
    assert "new" in (tmp_path / "yang/b.yang").read_text()
    assert ["'../outside'" in each for each in warnings] == [True, True]


def test_an_import_in_a_comment_or_a_description_is_none():
    text = """// import no;
    module a { /* import no; */ description "say \\" import no; {"; namespace 'http://example.com/a';
      import "b" { prefix b; revision-date 2020-01-01; } include c; container import { leaf x; } }"""
    assert header_of(text).linkage == [("b", "2020-01-01"), ("c", "")]
