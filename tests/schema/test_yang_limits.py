"""YANG that a user brings is refused before it can fill the memory or the stack."""

import os

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.schema import foreign_modules
from plugins.plugin_utils.schema.compile import search_path
from plugins.plugin_utils.schema.foreign import SchemaFolder
from plugins.plugin_utils.schema.yang_limits import check_augments
from tests.support.capped import refusal_under_a_cap
from tests.support.environment import EXAMPLES

INTENT = EXAMPLES / "templates.yml"
LEAF = "leaf x { type string; }"


def module(folder, body, name="m"):
    path = folder / f"{name}.yang"
    path.write_text(f'module {name} {{ yang-version 1.1; namespace "urn:{name}"; prefix {name};\n{body}\n}}')
    return path


def in_template(body, definitions=""):
    target = "/he:sr-policy/he:templates/he:template"
    return f'import srte-headend {{ prefix he; }} {definitions} augment "{target}" {{ {body} }}'


def nested(levels):
    return "container c {" * levels + LEAF + "}" * levels


def doubling(levels, uses="uses g{};"):
    """Groupings g0 to g`levels`, each twice as large as the one before."""
    used = (uses.format(number) for number in range(levels))
    twice = (f"grouping g{n} {{ container a {{ {u} }} container b {{ {u} }} }}" for n, u in enumerate(used, 1))
    return f"grouping g0 {{ {LEAF} }} {' '.join(twice)}"


UNIONS = "typedef t0 { type string; }" + "".join(
    f"typedef t{number + 1} {{ type union {{ type t{number}; type t{number}; }} }}" for number in range(25)
)
TOO_MANY, TOO_DEEP = "more than 200,000 statements", "nested more than 64 deep"
BLOW_UPS = {
    "nesting": (nested(3000), TOO_DEEP),
    "a chain of groupings": ("".join(f"grouping g{n} {{ uses g{n + 1}; }}" for n in range(3000)), TOO_DEEP),
    "doubling groupings": (doubling(25), TOO_MANY),
    "with their own prefix, in pieces": (doubling(25, "uses /* ; */ \"m:\" + 'g{}';"), TOO_MANY),
    "inside a container": (f"container top {{ {doubling(25)} }}", TOO_MANY),
    "doubling unions": (UNIONS, TOO_MANY),
    "a long expression": (f'leaf x {{ type string; must "{"1 or " * 20_000} 1"; }}', "more than 16,000 characters"),
}


@pytest.mark.parametrize("case", BLOW_UPS)
def test_a_blow_up_is_refused_at_its_line(tmp_path, case):
    body, said = BLOW_UPS[case]
    refusal = refusal_under_a_cap("validate", INTENT, module(tmp_path, body))
    assert ("m.yang:2: " in refusal, said in refusal) == (True, True), refusal


def test_a_blow_up_is_found_in_an_import_that_is_written_as_xml(tmp_path):
    def importer(levels):
        twice = '<container name="a"><uses name="g{0}"/></container><container name="b"><uses name="g{0}"/></container>'
        groupings = (f'\n<grouping name="g{n + 1}">{twice.format(n)}</grouping>' for n in range(levels))
        (tmp_path / "o.yin").write_text(
            '<module name="o" xmlns="urn:ietf:params:xml:ns:yang:yin:1"><namespace uri="urn:o"/><prefix value="o"/>'
            f'<grouping name="g0"><leaf name="x"><type name="string"/></leaf></grouping>{"".join(groupings)}</module>'
        )
        return module(tmp_path, "import o { prefix o; }")

    assert compile_intent([INTENT, importer(3)]).headends
    refusal = refusal_under_a_cap("validate", INTENT, importer(25))
    assert ("o.yin:16: " in refusal, TOO_MANY in refusal) == (True, True), refusal


def test_a_blow_up_is_found_across_an_import(tmp_path):
    module(tmp_path, doubling(12), "other")
    wide = "".join(f"container c{number} {{ uses o:g12; }}" for number in range(100))
    with pytest.raises(SrteError, match=rf"m\.yang:1: .*{TOO_MANY}"):
        compile_intent([INTENT, module(tmp_path, f"import other {{ prefix o; }} {wide}")])


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ('leaf a { type leafref { path "../b"; } } leaf b { type leafref { path "../a"; } }', "too deep to compile"),
        (f'leaf x {{ type string; must "{"(" * 5000}1{")" * 5000}"; }}', "too deep to compile"),
        ("description " + '"a" + ' * 5000 + '"a";' + LEAF, "too deep to compile"),
        (f'leaf x {{ type string; must "{"(" * 120}1{")" * 120}"; }}', "does not load. The maximum nesting"),
        ('leaf x { type string { pattern "((a{1000}){1000}){1000}"; } }', "does not load. Regular expression"),
    ],
    ids=["a circle of leafrefs", "brackets", "joined strings", "brackets for libyang", "a pattern"],
)
def test_what_is_too_much_for_a_compiler_is_refused(tmp_path, body, said):
    with pytest.raises(SrteError, match=rf"m\.yang: .*{said}"):
        compile_intent([INTENT, module(tmp_path, in_template(body))])


def test_a_module_near_the_limits_works(tmp_path):
    braces = f'description "{"{" * 100}"; /* {"{" * 100} */'
    path = module(tmp_path, in_template(f"{braces} {nested(58)} uses g6;", doubling(6)))
    assert compile_intent([INTENT, path]).headends


def test_every_module_of_the_ietf_is_within_the_limits():
    folders = search_path()
    modules = sorted(folders[1].glob("*.yang"))
    assert modules
    for path in modules:
        check_augments([path], folders)


@pytest.mark.parametrize(
    "load", [lambda folder: compile_intent([INTENT, folder]), lambda folder: SchemaFolder([folder])]
)
def test_a_huge_file_and_a_pipe_are_refused_unread(tmp_path, load):
    with (tmp_path / "m.yang").open("wb") as file:
        file.truncate(3 * 2**30)
    with pytest.raises(SrteError, match=r"m\.yang: it is larger than \d+ MiB"):
        load(tmp_path)
    (tmp_path / "m.yang").unlink()
    os.mkfifo(tmp_path / "m.yang")
    with pytest.raises(SrteError, match="not a regular file"):
        load(tmp_path)


@pytest.mark.parametrize(
    ("body", "said"),
    [(nested(3000), "nested more than 200 deep"), (f"{doubling(30)} container c {{ uses g30; }}", "5,000,000")],
    ids=["nesting", "doubling groupings"],
)
def test_a_vendors_module_is_refused_only_if_the_xml_needs_it(tmp_path, body, said):
    module(tmp_path, body)
    module(tmp_path, LEAF, "sound")
    assert SchemaFolder([tmp_path]).problems('<x xmlns="urn:sound">a</x>') == []
    (tmp_path / "a.xml").write_text('<c xmlns="urn:m"/>')
    assert said in refusal_under_a_cap("validate", tmp_path / "a.xml", "--schemas", tmp_path)


def test_a_folder_of_too_many_modules_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(foreign_modules, "MOST_VENDOR_FILES", 2)
    for name in "abc":
        module(tmp_path, LEAF, name)
    with pytest.raises(SrteError, match="more than 2 modules"):
        SchemaFolder([tmp_path])
