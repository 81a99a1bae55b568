"""A policy that is left out is listed with every reason, and has no say in what is imported."""

from tests.support.routers import dialect_of

LISTS = ["segment-list A h1 label 16011", "segment-list B h1 label 16012", "segment-list B h1 no-such-knob"]
TIN = ["source-routing-path TIN to 192.0.2.3 color 2", "source-routing-path TIN primary A"]


def recovered(*lines):
    dialect = dialect_of("juniper_junos", "cli")
    text = "".join(f"set protocols source-packet-routing {line}\n" for line in (*LISTS, *lines))
    return dialect.model.to_model(dialect.parse(text))


def note_on(name, found):
    (note,) = (each for each in found.skipped if f"source-routing-path {name} " in each)
    return note


def test_a_path_without_a_color_is_listed_with_its_other_obstacles():
    found = recovered(*(f"source-routing-path GOLD {each}" for each in ("to 192.0.2.2", "primary B", "odd-option")))
    note = note_on("GOLD", found)
    assert not found.policies
    assert all(reason in note for reason in ("has no color", "odd-option", "no-such-knob"))
    assert "no endpoint" not in note


def test_each_path_of_a_policy_gives_its_reasons():
    found = recovered(
        *(f"source-routing-path {name} to 192.0.2.2 color 1" for name in ("ONE", "TWO")),
        "source-routing-path ONE primary A weight 0",
        "source-routing-path TWO primary B",
    )
    note = note_on("ONE", found)
    assert "weight 0" in note
    assert "source-routing-path TWO uses segment-list B" in note


def test_a_policy_that_is_left_out_leaves_no_template_and_takes_no_id():
    tin = [*TIN, "source-routing-path TIN primary A bfd-liveness-detection minimum-interval 300"]
    gold = [
        *(f"source-routing-path {name} to 192.0.2.2 color 1" for name in ("GOLD", "GOLD2")),
        *(
            f"source-routing-path {name} primary A bfd-liveness-detection minimum-interval 50"
            for name in ("GOLD", "GOLD2")
        ),
    ]
    alone, beside = recovered(*tin), recovered(*gold, *tin)
    assert "same preference" in " ".join(beside.skipped)
    assert len(alone.templates) == 1
    assert (beside.templates, beside.policies) == (alone.templates, alone.policies)
