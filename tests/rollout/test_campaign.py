from tests.support.campaign import FAULTS, STEPS, campaign


def test_every_fault_at_every_step_keeps_the_invariant_and_a_rerun_converges(tmp_path):
    tally = campaign(len(FAULTS) * len(STEPS), seed=1, folder=tmp_path)
    assert tally.breaches == []
    assert {fault for fault, _ in tally.faults} == set(FAULTS)
    assert {step for _, step in tally.faults} == set(STEPS)
    assert tally.outcomes.keys() >= {"changed", "unchanged", "rolled back"}


def test_the_campaign_catches_routes_that_go_before_their_templates(tmp_path):
    assert campaign(20, seed=2, folder=tmp_path, routes_first=True).breaches
