import pytest

from plugins.plugin_utils.bgp.code_points import clashes
from plugins.plugin_utils.model.network import CodePoints


@pytest.mark.parametrize(
    "overrides", [{}, {"template": 253}, {"template": 221, "metric": 123}, {"bli_list": 127, "shared_bli": 126}]
)
def test_free_numbers_pass_and_the_two_number_spaces_are_apart(overrides):
    assert list(clashes(CodePoints(**overrides))) == []


@pytest.mark.parametrize(
    ("field", "code", "holder"),
    [
        ("template", 12, "Preference"),
        ("template", 123, "NRP"),
        ("template", 255, "IANA's reserve"),
        ("template", 256, "the highest is 255"),
        ("nrp", 126, "Template ID"),
        ("nrp", 6, "another kind of tunnel"),
        ("metric", 20, "a segment type"),
        ("metric", 127, "Shared BLI"),
        ("bli_list", 9, "Weight"),
        ("shared_bli", 221, "Metric"),
        ("link_state_nrp", 1202, "a TLV of RFC 9857"),
    ],
)
def test_an_override_that_is_taken_gets_the_blame(field, code, holder):
    ((blamed, message),) = clashes(CodePoints(**{field: code}))
    assert blamed == field
    assert f" {code}" in message
    assert message.endswith(holder)


def test_two_overrides_may_not_share_a_number():
    assert list(clashes(CodePoints(bli_list=200, shared_bli=200))) == [
        ("shared_bli", "Shared BLI cannot be segment list sub-TLV 200, which belongs to BLI List")
    ]
