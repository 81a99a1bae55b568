"""Getting in through the usual variables, and keeping secrets."""

import subprocess

from tests.support.ansible import play_of
from tests.support.environment import eventually, program
from tests.support.intents import fleet, headend, intent, path, policy
from tests.support.lab_server import lab_server, lab_servers
from tests.support.netconfd import netconfd
from tests.support.sshd import new_key, sshd

DEPLOY = "srte.policy.deploy"
ONE = intent(headend(policy(path(template=1))))
SECRET = "correct-horse-battery"


def test_host_keys_are_checked_against_the_users_known_hosts(here):
    with netconfd() as server:
        variables = {name: value for name, value in server.variables.items() if name != "ansible_ssh_common_args"}
        here.inventory({"pe1": variables})
        assert here.play(DEPLOY, intent=ONE).recap == {"pe1": "unreachable"}
        here.write("home/.ssh/known_hosts", f"[127.0.0.1]:{server.port} {new_key(here.folder / 'other')}\n")
        assert here.play(DEPLOY, intent=ONE).recap == {"pe1": "unreachable"}
        here.write("home/.ssh/known_hosts", server.known_hosts.read_text())
        assert here.play(DEPLOY, intent=ONE).recap == {"pe1": "changed"}


def test_a_password_from_vault_works_and_reaches_no_output_or_file(here):
    here.write("../vault-password", "open sesame")
    vault = ["--vault-password-file", "../vault-password"]
    encrypted = here.run("ansible-vault", "encrypt_string", *vault, SECRET, "--name", "router_password").output
    here.write(
        "group_vars/all.yml", encrypted[encrypted.index("router_password") :].replace("Encryption successful", "")
    )
    here.environment["ANSIBLE_LOG_PATH"] = str(here.folder / "ansible.log")
    with lab_server(password=SECRET) as pe1, lab_server(password="another") as pe2:
        password = {"ansible_password": "{{ router_password }}"}
        here.inventory({"pe1": pe1.variables | password, "pe2": pe2.variables | password})
        run = here.play(
            DEPLOY, "-vvvv", "--diff", *vault, intent=fleet(policy(path(template=1))), skip_unreachable=True
        )
    assert run.recap == {"pe1": "changed", "pe2": "unreachable"}
    assert SECRET not in run.output
    assert [file for file in here.folder.rglob("*") if file.is_file() and SECRET.encode() in file.read_bytes()] == []


def test_one_hosts_password_is_never_tried_on_another(here):
    with lab_server(password=SECRET) as pe1, lab_server(password=SECRET) as pe2:
        here.inventory({"pe1": pe1, "pe2": pe2.variables | {"ansible_password": None}})
        assert here.play(DEPLOY, intent=fleet(policy())).recap["pe2"] == "unreachable"


def test_the_user_and_password_may_come_from_the_command_line(here):
    here.write("password", SECRET)
    with lab_server(password=SECRET) as server:
        variables = server.variables
        user, _ = variables.pop("ansible_user"), variables.pop("ansible_password")
        here.inventory({"pe1": variables})
        run = here.play(DEPLOY, "-u", user, "--connection-password-file", "password", intent=ONE)
    assert run.recap == {"pe1": "changed"}


def test_the_agent_and_a_jump_host(here, tmp_path_factory):
    socket = tmp_path_factory.mktemp("agent") / "socket"
    here.environment["SSH_AUTH_SOCK"] = str(socket)
    agent = [program("ssh-agent", "openssh-client"), "-D", "-a", socket]
    with sshd() as jump, netconfd() as server, here.start(*agent, stdout=subprocess.DEVNULL) as process:
        try:
            eventually(socket.exists, "the agent")
            assert here.run("ssh-add", server.key_file).status == 0
            variables = jump.jump_to(server) | {
                "ansible_ssh_common_args": f"-o UserKnownHostsFile={server.known_hosts}"
            }
            here.inventory({"pe1": variables | {"ansible_private_key_file": None}})
            assert here.play(DEPLOY, intent=ONE).recap == {"pe1": "changed"}
            assert "Accepted publickey" in jump.log.read_text()
        finally:
            process.kill()


def test_a_controller_on_another_inventory_host_is_reached_over_ssh(here, lab):
    with sshd() as host:
        here.inventory({"pe1": lab["pe1"]}, {"ctl": host.variables}, srte_controller_host="ctl")
        assert here.play(DEPLOY, intent=ONE, controller_state=lab.controller_state).recap == {"pe1": "changed"}
        assert "Accepted publickey" in host.log.read_text()
        assert len(lab["pe1"].routes()) == 1
        run = here.play(DEPLOY, intent=ONE, controller_state=lab.controller_state, controller_command="no-such-srte")
    assert "no-such-srte: command not found" in run.output


def test_ansible_cfg_and_the_environment_reach_routers_and_the_controllers_host(here, lab):
    with sshd() as host:
        here.write("ansible.cfg", f"[defaults]\nremote_port = {host.port}\n")
        here.environment["ANSIBLE_NETCONF_PROXY_COMMAND"] = "sh -c 'echo the bastion is down >&2'"
        others = {"ctl": host.variables | {"ansible_port": None}}
        here.inventory({"pe1": lab["pe1"]}, others, srte_controller_host="ctl")
        run = here.play(DEPLOY, intent=ONE, controller_state=lab.controller_state)
        assert "Accepted publickey" in host.log.read_text()
    assert run.recap == {"pe1": "unreachable"}
    assert "the bastion is down" in run.output


def test_the_keyword_port_is_resolved_for_each_host_and_the_command_line_counts(here):
    with lab_servers(2) as (pe1, pe2):
        common = {"ansible_host": "127.0.0.1", "ansible_user": pe1.access.user}
        here.inventory({"pe1": common | {"its_port": pe1.port}, "pe2": common | {"its_port": pe2.port}})
        task = {"srte.policy.deploy": {"intent": fleet(policy(path(template=1)))}, "port": "{{ its_port }}"}
        here.write("play.yml", [play_of(task)])
        arguments = f"--ssh-common-args=-o UserKnownHostsFile={pe1.known_hosts}"
        run = here.play("play.yml", "--private-key", str(pe1.key_file), arguments, "-T", "60")
        assert run.status == 0, run.output
        assert pe1.commits and pe2.commits
