"""A real playbook against two live controllers."""

from tests.support.backbone import running_backbone
from tests.support.intents import headend, path, policy


def test_a_playbook_publishes_to_both_and_goes_on_without_a_dead_one(here, tmp_path):
    with running_backbone(tmp_path, size=1, replica=True) as backbone:
        main, replica = backbone.controllers.values()
        peer = backbone.peer("pe1").entry()
        here.inventory(backbone.lab.headends, srte_controller_state=main.folder, srte_settle_time=0)

        def deploy(template):
            wanted = backbone.intent(headend(policy(path(template=template))), peers=[peer])
            run = here.play("srte.policy.deploy", intent=wanted, controller_replicas={"b": {"state": replica.folder}})
            assert run.status == 0, run.output
            return " ".join(run.output.split())

        deploy(1)
        assert [each.client.holdings()["pe1"].templates for each in (main, replica)] == [{1}, {1}]
        replica.kill()
        assert "This run goes on without replica b" in deploy(2)
        assert (backbone.templates(), backbone.lab.breaches) == ([1, 2], [])
