"""An operator's object is never altered or removed, however much it looks like one of ours.

A look-alike is made from the text of an object of ours, by changing its mark or the content that the mark stands for.
"""

import re
from functools import cache
from random import Random

import pytest

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.dialects.cli.dialect import CliEntry
from plugins.plugin_utils.dialects.objects import MARK, Ref
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.rollout.stages import stages_of, without
from tests.support.intents import headend, intent, path, policy, static, template
from tests.support.routers import EVERY_WAY, dialect_of
from tests.support.vendors import example

XR, FRR, VRP, JUNOS, SROS = "cisco_iosxr", "frr", "huawei_vrp", "juniper_junos", "nokia_sros"
SETTING_MARKS = {VRP: "srte-bfd-timers", XR: "srte-metric-preference"}
ARABIC_DIGITS = str.maketrans("0123456789", "".join(map(chr, range(0x660, 0x66A))))

# Each form of name that we give, and the kinds on which it is a mark whatever the object's color and labels.
FORMS = {
    "srte-900": ("bfd-template", "maintenance-policy", "source-routing-path-template"),
    "srte-900-srv6": ("source-routing-path-template",),
    "srte-900-192.0.2.9": (),
    "srte-900-192.0.2.9-100": (),
    "srte-900-192.0.2.9-100-1": ("SR-MPLS segment list", "segment-list"),
    "srte-900-2001_db8__9-100-1": ("segment-list",),
    "srte-900-0123456789ab-100-1": ("SR-MPLS segment list", "SRv6 segment list"),
    "srte-16001-16003": (),
    "srte-0123456789abcdef0123456789abcdef": (),
}


def ways(*platforms):
    return pytest.mark.parametrize(("platform", "transport"), [way for way in EVERY_WAY if way[0] in platforms])


def on_each_transport(*cases):
    return [(case[0], transport, *case[1:]) for case in cases for name, transport in EVERY_WAY if name == case[0]]


every_way = pytest.mark.parametrize(("platform", "transport"), EVERY_WAY)


@cache
def objects_of(platform, transport, color=77, name=None):
    """One or more of each kind, none of which the platform's example has."""
    timers = {} if platform == FRR else {"template": 71}
    sliced = {"nrp": 72} if platform in (VRP, "reference") else {}
    policies = [static(path(150, **timers), color=color, endpoint="192.0.2.77", **({"name": name} if name else {}))]
    if platform != FRR:
        srv6 = path(150, ["2001:db8:a::1"], **timers, **sliced)
        policies.append(static(srv6, color=color, endpoint="2001:db8::77"))
    if platform in (JUNOS, SROS):
        policies.append(policy(srv6 | {"distinguisher": 5555}, color=color + 1, endpoint="2001:db8::78"))
    more = {"srv6-locator": "main"} if platform in (XR, SROS) else {}
    more |= {"metric-preference": {"default": "igp"}} if platform in (XR, "reference") else {}
    written = intent(headend(*policies, platform=platform, **more), templates=[template(71)], nrps=[{"id": 72}])
    return dialect_of(platform, transport).from_model(compile_intent([written]).headends["pe1"].headend)


@cache
def example_objects(platform, transport):
    return dialect_of(platform, transport).from_model(example(platform))


def mark_of(entry):
    """The name, description or owner that marks it. None if something else does."""
    leaves = ("owner", "description", "name", "policy-name", "path-name")
    tree = entry.body["tree"] if isinstance(entry, CliEntry) else entry.body
    return next((tree[leaf] for leaf in leaves if leaf in tree), None)


def swapped(text, old, new):
    """With `new` wherever `old` stands as a whole word."""
    changed = re.sub(rf"(?<![\w.:-]){re.escape(old)}(?![\w.:-])", lambda _: new, text)
    assert changed != text, f"{old} is not in {text}"
    return changed


def near_misses(mark, transport, random):
    """Texts that differ a little from the mark, and that we never write."""
    word = "".join(random.choices("ghxyz", k=random.randint(1, 3)))
    yield from (word + mark, f"{word}-{mark}", mark + word, f"{mark}-{word}", f"{mark}-", f"{mark}.", f"{mark}-0")
    yield from (mark.upper(), mark.capitalize(), mark[1:], mark[:4] + "_" + mark[5:], mark[:5])
    if transport == "netconf":  # a command line cannot hold these
        yield from (f"{mark}\n", f"{mark} ", f" {mark}")
    for number in re.finditer(r"(?<=[-=.])[0-9]+(?=[-,.)]|$)", mark):
        too_large = str(random.choice([1 << 32, random.randrange(1 << 32, 10**11)]))
        for other in (f"0{number[0]}", f"+{number[0]}", number[0].translate(ARABIC_DIGITS), too_large, "1" * 5000):
            yield mark[: number.start()] + other + mark[number.end() :]


def check_untouched(platform, transport, theirs, random):
    """Beside objects of ours that come, go or stay, no step of a rollout sends anything about `theirs`."""
    dialect = dialect_of(platform, transport)
    assert theirs and [ref for ref, entry in theirs.items() if entry.owned] == [], dialect.render(theirs)
    choices = [{}, objects_of(platform, transport, color=88), example_objects(platform, transport)]
    ours, wanted = (without(random.choice(choices), theirs) for _ in range(2))
    stages = stages_of("pe1", ours | theirs, wanted, adopt=False)
    steps = [stages.before, stages.added, stages.altered, without(stages.altered, stages.surplus)]
    assert all(step.get(ref) == entry for step in steps for ref, entry in theirs.items())
    assert dialect.diff(steps[0], steps[-1]) == dialect.diff(ours, without(steps[-1], theirs))


def altered(platform, transport, config, old, new):
    dialect = dialect_of(platform, transport)
    return dialect.parse(swapped(dialect.render(config), old, new)).objects


def of_kind(config, kind):
    return {ref: entry for ref, entry in config.items() if ref.kind == kind}


@every_way
def test_a_mark_that_is_nearly_right_is_no_mark(platform, transport):
    dialect, random = dialect_of(platform, transport), Random(f"{platform} {transport}")
    for ref, entry in objects_of(platform, transport).items():
        if mark := mark_of(entry):
            assert dialect.parse(dialect.render({ref: entry})).objects[ref].owned
            for miss in near_misses(mark, transport, random):
                check_untouched(platform, transport, altered(platform, transport, {ref: entry}, mark, miss), random)


@ways(XR, FRR, VRP, JUNOS, SROS)
def test_the_mark_of_one_kind_is_no_mark_on_another(platform, transport):
    random = Random(1)
    for ref, entry in objects_of(platform, transport).items():
        if not (mark := mark_of(entry)):
            continue
        others = [name for name, kinds in FORMS.items() if ref.kind not in kinds] + [MARK] * mark.startswith("srte-")
        if ref.kind == "source-routing-path-template":
            others.append("srte-900" if mark.endswith("-srv6") else "srte-900-srv6")
        if "segment" in ref.kind and mark not in SETTING_MARKS.values():
            others += SETTING_MARKS.values()
        for name in others:
            check_untouched(platform, transport, altered(platform, transport, {ref: entry}, mark, name), random)


@pytest.mark.parametrize(
    ("platform", "transport", "kind", "values"),
    on_each_transport(
        (JUNOS, "source-routing-path", ["77", "192.0.2.77", "150"]),
        (JUNOS, "mapping term", ["78", "2001:db8::78", "5555", "bgp"]),
        (SROS, "static-policy", ["77", "192.0.2.77", "150", "local"]),
        (SROS, "import entry", ["78", "2001:db8::78", "sr-policy-ipv6"]),
        (VRP, "SR-MPLS policy", ["77", "192.0.2.77"]),
        (VRP, "SRv6 policy", ["77", "2001:db8::77"]),
        (XR, "policy", ["77", "192.0.2.77"]),
        (FRR, "policy", ["77", "192.0.2.77"]),
        (FRR, "segment list", ["16001", "16002", "10"]),
    ),
)
def test_a_name_that_the_content_contradicts_is_no_mark(platform, transport, kind, values):
    ref, entry = next(iter(of_kind(objects_of(platform, transport), kind).items()))
    words = {"bgp": "pcep", "local": "192.0.2.8", "sr-policy-ipv6": "sr-policy-ipv4"}
    for value in values:
        other = words.get(value, value[:-1] + "9")
        check_untouched(platform, transport, altered(platform, transport, {ref: entry}, value, other), Random(value))


@ways(XR, FRR, VRP)
def test_a_chosen_name_is_a_mark_only_together_with_our_segment_lists(platform, transport):
    config, random = objects_of(platform, transport, name="gold"), Random(1)
    ref = next(ref for ref, entry in config.items() if mark_of(entry) == "srte-gold")
    (used,) = (each for each in config if "segment list" in each.kind and config[each].claims == config[ref].claims)
    config, name = {each: config[each] for each in (used, ref)}, used.key[0]
    assert all(entry.owned for entry in altered(platform, transport, config, "srte-gold", "srte-silver").values())
    changes = [(name, other) for other in ("north", "srte-900", f"{name}-1", f"{name}x")]
    changes += [("srte-gold", other) for other in ("gold", "my-srte-gold", "SRTE-gold", "srte-", "srte-" + "n" * 60)]
    changes += [("srte-gold", "srte-göld")]
    changes += [("16002", "16009")] if platform == FRR else [("77", "79"), ("150", "159"), ("srte-gold", "srte-900")]
    for old, new in changes:
        check_untouched(platform, transport, altered(platform, transport, config, old, new), random)


@pytest.mark.parametrize(
    ("platform", "transport", "kind", "names"),
    on_each_transport(
        (JUNOS, "segment-list", ["0-192.0.2.9-1-1", "9-192.0.2.9-1-0", "9-192.0.2.9-1-129", "9-192.0.2-1-1"]),
        (JUNOS, "segment-list", ["9-2001_0db8__9-1-1", "9-2001_DB8__9-1-1", f"9-20010db8{'0' * 23}9-1-1", "9-_-1-1"]),
        (XR, "SR-MPLS segment list", ["0-192.0.2.9-1-1", "9-192.0.2.256-1-1", "9-192.0.2.9-0-1", "9-192.0.2.9-1-0"]),
        (XR, "SR-MPLS segment list", ["9-192.0.2.9-65536-1", "9-0123456789AB-1-1", "9-0123456789a-1-1"]),
        (VRP, "SR-MPLS segment list", ["9-192.0.2.9-1-65", "900-192.168.100.200-1-1", "12345-0123456789ab-1-1"]),
    ),
)
def test_a_lists_name_must_be_one_that_we_could_write(platform, transport, kind, names):
    lists = of_kind(objects_of(platform, transport), kind)
    ref = next(ref for ref in lists if ref.key[0] not in SETTING_MARKS.values())
    for name in names:
        theirs = altered(platform, transport, {ref: lists[ref]}, ref.key[0], f"srte-{name}")
        check_untouched(platform, transport, theirs, Random(name))


@ways(VRP)
@pytest.mark.parametrize(
    ("kind", "endings"),
    [
        ("template", ["()", "(old)", "(tx=)", "(tx=2)", "(tx=10,tx=10)", "(multiplier=3,tx=10)", "(tx=10,vlan=5)"]),
        ("template", ["(loss=yes)", "(period=7)", "(tx=10)x", ":x", "  x", " é", " why?", " " + "n" * 41]),
        ("template", [": " + "d" * 111, "-legacy", "2", ".bak gold"]),
        ("network slice", ["(tx=10)", " " + "n" * 21, ": " + "d" * 47]),
    ],
)
def test_a_description_must_be_one_that_we_could_write(platform, transport, kind, endings):
    config = of_kind(objects_of(platform, transport), kind)
    for ending in endings:
        theirs = altered(platform, transport, config, mark_of(*config.values()), MARK + ending)
        check_untouched(platform, transport, theirs, Random(ending))


@pytest.mark.parametrize(
    ("platform", "lines"),
    [
        (VRP, "segment-routing\n sr-te-policy seamless-bfd min-tx-interval 50\n segment-list srte-bfd-timers\n  {}"),
        (XR, "segment-routing\n traffic-eng\n  segment-list srte-metric-preference\n   {}"),
    ],
)
def test_a_list_that_is_not_empty_marks_no_setting(platform, lines):
    dialect = dialect_of(platform, "cli")
    assert all(entry.owned for entry in dialect.parse(lines.format("")).objects.values())
    for segment in ("index 1 sid label 16001", "index 1 mpls label 16001", "index 1 mpls adjacency 192.0.2.9"):
        check_untouched(platform, "cli", dialect.parse(lines.format(segment)).objects, Random(segment))


@ways(XR)
def test_an_srv6_list_does_not_mark_the_ranking(platform, transport):
    ref = Ref("SR-MPLS segment list", (SETTING_MARKS[XR],))
    dialect = dialect_of(platform, transport)
    shown = dialect.render({ref: objects_of(platform, transport)[ref]})
    if transport == "cli":
        shown = shown.replace("  segment-list", "  segment-lists\n   segment-list")
    else:
        shown = shown.replace("<segments>", "<segment-lists><explicit-segments>")
        shown = shown.replace("</segments>", "</explicit-segments></segment-lists>")
        shown = re.sub(r"(</?)segment>", r"\1explicit-segment>", shown)
    check_untouched(platform, transport, dialect.parse(shown).objects, Random(1))


@ways(XR, FRR, VRP, JUNOS)
def test_a_list_of_ours_stays_while_an_operators_policy_uses_it(platform, transport):
    dialect, config = dialect_of(platform, transport), objects_of(platform, transport)
    borrower = next(
        ref for ref, entry in config.items() if "192.0.2.77" in str(entry.body) and "segment" not in ref.kind
    )
    (used,) = (ref for ref in config if "segment" in ref.kind and config[ref].claims == config[borrower].claims)
    theirs = swapped(
        swapped(dialect.render({borrower: config[borrower]}), mark_of(config[borrower]), "mine"), "77", "79"
    )
    theirs = dialect.parse(theirs).objects
    running = dialect.parse(dialect.render(config | theirs)).objects
    assert stages_of("pe1", running, config, adopt=False).altered.keys() == running.keys()
    stages = stages_of("pe1", running, {}, adopt=False)
    assert without(stages.altered, stages.surplus).keys() == {used, *theirs}


@ways(JUNOS, SROS)
def test_a_look_alike_under_the_name_that_we_need_is_in_the_way_until_it_is_adopted(platform, transport):
    wanted = objects_of(platform, transport)
    running = altered(platform, transport, wanted, "150", "159")
    with pytest.raises(SrteError, match=r"not ours is in the way: .*srte-77-192\.0\.2\.77-150"):
        stages_of("pe1", running, wanted, adopt=False)
    assert stages_of("pe1", running, wanted, adopt=True).altered == wanted


@pytest.mark.parametrize(
    "place",
    [
        "protocols source-packet-routing source-routing-path srte-900",
        "protocols source-packet-routing segment-list srte-900-192.0.2.9-100",
        "protocols source-packet-routing source-routing-path mine primary srte-900-192.0.2.9-100-1",
        "policy-options policy-statement srte-templates term mine",
    ],
)
def test_a_deactivated_look_alike_does_not_stop_a_run(place):
    assert dialect_of(JUNOS, "cli").parse(f"set {place}\ndeactivate {place}\n").objects == {}
