"""What a receiver does with a damaged or odd SR Policy UPDATE (RFC 7606; RFC 9830, sections 4.2 and 5)."""

import pytest

from plugins.plugin_utils.bgp.decode import RawTlv, Verdict
from plugins.plugin_utils.bgp.wire.message import KEEPALIVE, BgpError
from plugins.plugin_utils.model.candidate import is_usable
from plugins.plugin_utils.model.policy import BindingSid, CandidatePath, Metric, Segment, SegmentList
from tests.bgp import wire
from tests.bgp.wire import (
    LABEL,
    NLRI,
    PREFERENCE,
    announcement,
    attribute,
    decode,
    reach,
    segment_list,
    sized,
    with_sub_tlvs,
)

AS_TARGET = "c010 08 0002 fde8 00000001"
SHARED_BLI, BLI_LIST = "7f08 0000000000000005", "7e08 0000000000000006"


def in_a_list(*sub_tlvs):
    return with_sub_tlvs(segment_list(*sub_tlvs))


def path_of(update):
    assert update.verdict is Verdict.ACCEPT
    return update.routes[0].path


def reason_only(value):
    return value if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        (announcement(target=None), "neither a route target in IPv4 format nor NO_ADVERTISE"),
        (announcement(target=AS_TARGET), "neither a route target in IPv4 format nor NO_ADVERTISE"),
        (announcement(tunnel=None), "TUNNEL_ENCAPSULATION is missing"),
        (announcement(tunnel="c017 00"), "TUNNEL_ENCAPSULATION is empty"),
        (announcement(tunnel="8017 04 000f 0000"), "TUNNEL_ENCAPSULATION has flags 0x80"),
        (announcement(tunnel="c017 04 0008 0000"), "tunnel type 8 is not SR Policy"),
        (announcement(tunnel="c017 08 000f 0000 0008 0000"), "tunnel type 8 is not SR Policy"),
        (announcement(tunnel="c017 08 000f 0000 000f 0000"), "SR Policy is repeated"),
        (announcement(tunnel="c017 04 000f 0001"), "SR Policy has length 1, but"),
        (with_sub_tlvs(PREFERENCE, "0f"), "SR Policy ends too early"),
        (with_sub_tlvs("0c07 0000 000000c8"), "Preference has length 7, but SR Policy has only 6"),
        (with_sub_tlvs("80 09 00", LABEL), "Segment List has length 2304"),
        (with_sub_tlvs("0c04 000000c8"), "Preference has length 4, not 6"),
        (with_sub_tlvs("0d04 00000000"), "Binding SID has length 4, not 2 or 6 or 18"),
        (with_sub_tlvs("1402 0000"), "SRv6 Binding SID has length 2, not 18 or 26"),
        (with_sub_tlvs("0e02 0001"), "ENLP has length 2, not 3"),
        (with_sub_tlvs("0f03 000001"), "Priority has length 3, not 2"),
        (with_sub_tlvs("80 0000"), "Segment List ends too early"),
        (with_sub_tlvs("81 0000"), "Candidate Path Name ends too early"),
        (in_a_list("0904 00000001"), "Weight has length 4, not 6"),
        (in_a_list("0102 0000"), "Segment A has length 2, not 6"),
        (in_a_list("0d02 0000"), "Segment B has length 2, not 18 or 26"),
        (in_a_list("0308 0000 c0000203 0000"), "Segment C has length 8, not 6 or 10"),
        (in_a_list("0e1a" + "00" * 26), "Segment I has length 26, not 18 or 34 or 42"),
        (in_a_list("0107 0000 03e810ff"), "Segment A has length 7, but Segment List has only 6"),
        (announcement(reach=reach("c0" + "01" * 24, NLRI)), "has 192 bits, not 96"),
        (announcement(reach=reach("5f" + "01" * 12, NLRI)), "has 95 bits, not 96"),
        (announcement(origin=None), "ORIGIN is missing"),
        (announcement(as_path=None), "AS_PATH is missing"),
        (announcement(local_pref=None), "LOCAL_PREF is missing"),
        (announcement(origin="c001 01 00"), "ORIGIN has flags 0xc0"),
        (announcement(origin="4001 01 03"), "ORIGIN 3 is not defined"),
        (announcement(origin="4001 02 0000"), "ORIGIN has length 2, not 1"),
        (announcement(as_path="4002 02 0200"), "segment of type 2 with 0 ASes"),
        (announcement(as_path="4002 06 0501 00000001"), "segment of type 5"),
        (announcement(as_path="4002 06 0202 00000001"), "AS_PATH ends too early"),
        (announcement(local_pref="4005 02 0064"), "LOCAL_PREF has length 2"),
        (announcement(extra="8004 02 0001"), "MULTI_EXIT_DISC has length 2"),
        (announcement(extra="8009 03 000001"), "ORIGINATOR_ID has length 3"),
        (announcement(extra="800a 05 0000000001"), "CLUSTER_LIST has length 5"),
        (announcement(extra="c008 00"), "COMMUNITIES has length 0, not a non-zero multiple of 4"),
        (announcement(target="c010 04 00000000", extra=wire.NO_ADVERTISE), "not a non-zero multiple of 8"),
        (announcement(extra="c008 08 ffffff02"), "COMMUNITIES has length 8, but Path attributes has only 4"),
        (announcement(extra="c008"), "Path attributes ends too early"),
    ],
    ids=reason_only,
)
def test_damage_that_leaves_the_nlri_readable_withdraws_the_route(message, reason):
    update = decode(message)
    assert (update.verdict, update.accepted, update.error) == (Verdict.TREAT_AS_WITHDRAW, False, None)
    (given,) = update.reasons
    assert reason in given
    assert [route[:3] for route in update.routes] == [(7, 100, "192.0.2.2")]


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        (with_sub_tlvs("7e05 0000 000001"), "Template ID has length 5, not 6 or more"),
        (with_sub_tlvs("7b04 00000064"), "NRP has length 4, not 6"),
        (with_sub_tlvs("7b06 0000 00000064" * 2), "NRP is repeated"),
        (in_a_list("dd05 00 0000001e"), "Metric has length 5, not 6"),
        (in_a_list("7e00"), "BLI List has length 0, not a non-zero multiple of 8"),
        (in_a_list("7e0c" + "00" * 12), "BLI List has length 12, not a non-zero multiple of 8"),
        (in_a_list("7f10" + "00" * 16), "Shared BLI has length 16, not 8"),
    ],
    ids=reason_only,
)
def test_a_malformed_extension_withdraws_the_route(message, reason):
    update = decode(message)
    assert (update.verdict, update.reasons) == (Verdict.TREAT_AS_WITHDRAW, (reason,))


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        (announcement(reach=reach(NLRI[:-2])), "SR Policy NLRI has length 12, but"),
        (announcement(reach=reach(NLRI, next_hop="c00002")), "Next hop has length 3, not 4 or 16 or 32"),
        (announcement(reach="800e 04 0001 49 00"), "Next hop has length 0"),
        (announcement(reach=b"\xc0" + reach(NLRI)[1:]), "MP_REACH_NLRI has flags 0xc0"),
        (wire.update("400f 03 0001 49"), "MP_UNREACH_NLRI has flags 0x40"),
        (wire.update("800f 05 0001 49 60 00"), "SR Policy NLRI has length 12, but"),
    ],
    ids=reason_only,
)
def test_damage_that_hides_nlris_costs_the_family(message, reason):
    update = decode(message)
    assert (update.verdict, update.faults[0].family, update.end_of_rib) == (Verdict.DISABLE_FAMILY, (1, 73), None)
    assert reason in update.reasons[0]
    assert (update.error.code, update.error.subcode) == (3, 9)


@pytest.mark.parametrize(
    ("message", "subcode", "reason"),
    [
        (announcement(again=reach(NLRI)), 1, "MP_REACH_NLRI is repeated"),
        (wire.update("800f 03 0001 49" * 2), 1, "MP_UNREACH_NLRI is repeated"),
        (wire.message(2, "0000 0005 4001"), 1, "Path attributes has length 5"),
        (wire.message(2, "0005 0000"), 1, "Withdrawn routes has length 5"),
        (wire.update("800f 02 0001"), 9, "MP_UNREACH_NLRI ends too early"),
        (wire.update("4001 ff 00", reach(NLRI)), 1, "no route can be found to withdraw"),
        (announcement(extra="4063 00"), 2, "attribute 99 is marked well-known"),
    ],
    ids=reason_only,
)
def test_damage_to_the_attribute_list_resets_the_session(message, subcode, reason):
    update = decode(message)
    assert (update.verdict, update.error.code, update.error.subcode) == (Verdict.SESSION_RESET, 3, subcode)
    assert reason in update.reasons[0]


def test_of_several_errors_the_strongest_holds():
    update = decode(announcement(origin="4001 01 03", twice=wire.AS_PATH, again=reach(NLRI)))
    assert [str(fault.verdict) for fault in update.faults] == ["session-reset", "treat-as-withdraw", "discard"]


def test_of_a_repeated_attribute_the_first_counts():
    update = decode(announcement(again="4005 04 00000001"))
    assert (update.verdict, update.accepted, update.local_pref) == (Verdict.DISCARD, True, 100)


def test_internal_attributes_from_an_external_peer_are_dropped_even_if_malformed():
    update = decode(announcement(originator="8009 04 c0000209", clusters="800a 01 00"), external=True)
    assert (update.verdict, len(update.reasons)) == (Verdict.DISCARD, 3)
    assert (update.local_pref, update.originator_id) == (None, None)


def test_the_content_is_shown_around_a_damaged_sub_tlv():
    update = decode(with_sub_tlvs("0f01 00", PREFERENCE, segment_list("0901 00", LABEL)))
    assert update.routes[0].path == CandidatePath(200, (SegmentList((Segment("A", 16001),)),))
    assert update.ignored == (RawTlv("candidate path", 15, b"\0"), RawTlv("segment list", 9, b"\0"))


def test_bad_values_are_not_the_business_of_bgp():
    path = path_of(decode(with_sub_tlvs("0d06 0000 00003000", segment_list(), segment_list("0906 0000 00000000"))))
    assert path == CandidatePath(100, (SegmentList(()), SegmentList((), weight=0)))


def test_any_order_a_long_length_and_a_link_local_next_hop_are_accepted():
    hops = "20010db8" + "00" * 11 + "01" + "fe80" + "00" * 13 + "01"
    parts = wire.tunnel(PREFERENCE), wire.TARGET, sized("5005", 2, "00000064"), wire.AS_PATH, wire.ORIGIN
    update = decode(wire.update(*parts, attribute("800f", "0001 49", NLRI), reach(NLRI, next_hop=hops)))
    assert (update.faults, update.next_hop, len(update.routes), len(update.withdrawn)) == ((), "2001:db8::1", 1, 1)


@pytest.mark.parametrize("others", [(), (wire.ORIGIN, wire.AS_PATH, wire.LOCAL_PREF)])
def test_a_withdrawal_is_accepted_with_or_without_the_mandatory_attributes(others):
    update = decode(wire.update(attribute("800f", "0001 49", NLRI), *others))
    assert (update.faults, update.withdrawn, update.end_of_rib) == ((), ((7, 100, "192.0.2.2"),), None)


def test_reserved_fields_and_undefined_flags_are_ignored():
    noisy = with_sub_tlvs(
        "0c06 ffff 000000c8", "7e06 feff 00000001", "80 0011 ff dd06 00ff 0000001e 0106 7fff 03e811ff"
    )
    assert path_of(decode(noisy)) == CandidatePath(
        200, (SegmentList((Segment("A", 16001),), metrics=(Metric(0, 30),)),), template=1
    )


def test_of_a_repeated_sub_tlv_the_first_counts():
    update = decode(with_sub_tlvs(PREFERENCE, "0c06 0000 00000001", "7e06 0000 00000001", "7e06 0000 00000002"))
    assert (path_of(update).preference, path_of(update).template) == (200, 1)
    assert update.warnings == ("Preference is repeated; the first counts", "Template ID is repeated; the first counts")


def test_of_two_metrics_of_one_type_the_first_counts():
    update = decode(in_a_list("dd06 0000 0000001e", "dd06 0000 00000028", LABEL))
    assert path_of(update).segment_lists[0].metrics == (Metric(0, 30),)
    assert update.warnings == ("metric igp is repeated with value 40; the first counts",)


@pytest.mark.parametrize(("sub_tlv", "name"), [("7e06 0100 00000001", None), ("7e07 0000 00000001 61", "a")])
def test_the_length_decides_on_a_template_name_if_the_n_flag_disagrees(sub_tlv, name):
    update = decode(with_sub_tlvs(sub_tlv))
    assert (path_of(update).template, update.routes[0].template_name) == (1, name)
    assert "the N flag of Template ID" in update.warnings[0]


def test_bli_is_accepted_anywhere_in_the_list_and_the_first_counts():
    update = decode(in_a_list(LABEL, SHARED_BLI, "7f08 0000000000000009"))
    assert path_of(update).segment_lists[0].shared_bli == 5


@pytest.mark.parametrize("sub_tlvs", [(BLI_LIST, LABEL, LABEL), (BLI_LIST, SHARED_BLI, LABEL)])
def test_bli_that_does_not_match_the_segments_is_received_with_a_warning(sub_tlvs):
    update = decode(in_a_list(*sub_tlvs))
    assert path_of(update).segment_lists[0].bli == (6,)
    assert update.warnings[0].endswith("which makes that list invalid")


def test_bli_with_the_16_bit_type_of_the_figure_is_not_guessed_at():
    assert decode(in_a_list("007f 0008 0000000000000005", LABEL)).verdict is Verdict.TREAT_AS_WITHDRAW


def test_an_undefined_enlp_is_ignored():
    update = decode(with_sub_tlvs("0e03 0000 05"))
    assert (update.routes[0].enlp, update.warnings) == (None, ("ENLP 5 is not defined, and is ignored",))


def test_further_binding_sids_are_kept():
    update = decode(with_sub_tlvs("1412 0000" + "00" * 15 + "01", "1412 0000" + "00" * 15 + "02"))
    assert (update.routes[0].binding_sid, update.other_binding_sids) == (BindingSid("::1"), (BindingSid("::2"),))


def test_unknown_sub_tlvs_are_kept_apart_from_those_of_other_tunnels():
    update = decode(with_sub_tlvs("6301 aa", "0401 bb", "c8 0001 cc", segment_list("de01 dd", LABEL)))
    assert path_of(update).segment_lists[0].segments == (Segment("A", 16001),)
    assert update.unknown == (
        ("candidate path", 99, b"\xaa"),
        ("candidate path", 200, b"\xcc"),
        ("segment list", 222, b"\xdd"),
    )
    assert update.ignored == (("candidate path", 4, b"\xbb"),)


def test_another_family_is_kept_unread_and_not_judged_as_sr_policy():
    update = decode(announcement(reach=reach("18 c00002", family="0001 01"), target=None, tunnel="c017 04 0008 0000"))
    assert (update.faults, update.routes, [tlv.type for tlv in update.ignored]) == ((), (), [14, 23])


@pytest.mark.parametrize(
    ("changes", "usable"),
    [
        ({}, True),
        ({"target": wire.NO_ADVERTISE}, True),
        ({"target": "c010 10 0102 c0000209 0000 0102 c0000201 0005"}, True),
        ({"target": "c010 08 0102 c0000209 0000"}, False),
        ({"target": "c010 08 0102 c0000209 0000", "extra": wire.NO_ADVERTISE}, False),
        ({"target": AS_TARGET, "extra": wire.NO_ADVERTISE}, False),
    ],
)
def test_route_targets_decide_whom_a_valid_route_is_for(changes, usable):
    update = decode(announcement(**changes))
    assert update.verdict == Verdict.ACCEPT
    assert is_usable(update.route_targets + update.as_route_targets, "192.0.2.1") == usable


def test_the_originator_is_the_route_origin_then_the_originator_id_then_the_peer():
    reflected = {"originator": "8009 04 c0000209", "as_path": "4002 10 0301 00000009 0202 00000001 00000002"}
    stamped = {"target": "c010 10 0102 c0000201 0000 0103 c0000208 0000", **reflected}
    found = [decode(announcement(**changes)).originator(65000, "192.0.2.7") for changes in (stamped, reflected, {})]
    assert found == [(2, "192.0.2.8"), (2, "192.0.2.9"), (65000, "192.0.2.7")]


@pytest.mark.parametrize("message", [b"", KEEPALIVE, announcement()[:-1], announcement() + b"\0", b"\0" * 23])
def test_what_is_not_one_whole_update_is_a_typed_error(message):
    with pytest.raises(BgpError):
        decode(message)
