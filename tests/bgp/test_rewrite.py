import pytest

from plugins.plugin_utils.bgp.sr_policy.encode import EncodeError
from plugins.plugin_utils.bgp.wire.rewrite import EXTERNAL_GROWTH, end_of_rib, for_external_peer, nlri_of, withdrawals
from tests.bgp import wire
from tests.bgp.wire import announcement, decode, octets


def test_the_nlri_is_found_behind_any_next_hop():
    assert nlri_of(announcement()) == (1, octets(wire.NLRI))
    nlri = "c0 00000007 00000064" + "11" * 16
    assert nlri_of(announcement(reach=wire.reach(nlri, family="0002 49", next_hop="22" * 16))) == (2, octets(nlri))


@pytest.mark.parametrize("foreign", [b"", announcement(reach=None), announcement()[:30]])
def test_an_update_that_we_did_not_encode_is_refused(foreign):
    with pytest.raises(EncodeError, match="not an announcement"):
        nlri_of(foreign)


def test_a_withdrawal_has_no_other_attribute():
    assert list(withdrawals(1, [octets(wire.NLRI)])) == [wire.update("800f 10 0001 49", wire.NLRI)]


def test_withdrawing_nothing_sends_nothing_that_looks_like_end_of_rib():
    assert list(withdrawals(1, [])) == []


@pytest.mark.parametrize(("afi", "size"), [(1, 13), (2, 25)])
def test_each_withdrawal_has_an_update_of_its_own(afi, size):
    nlris = [bytes([8 * (size - 1)]) + number.to_bytes(4) + b"\1" * (size - 5) for number in range(3)]
    withdrawn = [decode(update).withdrawn for update in withdrawals(afi, nlris)]
    assert [[nlri.distinguisher for nlri in each] for each in withdrawn] == [[0], [1], [2]]


def test_end_of_rib_is_an_empty_withdrawal():
    assert end_of_rib(16388, 71) == wire.update("800f 03 4004 47")
    assert decode(end_of_rib(2, 73)).end_of_rib == (2, 73)


@pytest.mark.parametrize(
    ("asn", "four_octet_as", "as_path", "as4_path"),
    [
        (65000, True, "4002 06 02 01 0000fde8", None),
        (4200000000, True, "4002 06 02 01 fa56ea00", None),
        (65000, False, "4002 04 02 01 fde8", None),
        (4200000000, False, "4002 04 02 01 5ba0", "c011 06 02 01 fa56ea00"),
    ],
)
def test_an_external_peer_gets_our_as_and_no_local_pref(asn, four_octet_as, as_path, as4_path):
    sent = for_external_peer(announcement(), asn, four_octet_as)
    assert sent == announcement(as_path=as_path, local_pref=None, as4_path=as4_path)
    received = decode(sent, external=True, four_octet_as=four_octet_as)
    assert (received.as_path, received.faults) == ((asn,), ())


def test_the_stated_growth_is_the_worst_case():
    sizes = [len(for_external_peer(announcement(), asn, wide)) for asn in (1, 2**32 - 1) for wide in (True, False)]
    assert max(sizes) == len(announcement()) + EXTERNAL_GROWTH


def test_a_withdrawal_is_the_same_for_an_external_peer():
    (update,) = withdrawals(1, [octets(wire.NLRI)])
    assert for_external_peer(update, 65000, True) == update
