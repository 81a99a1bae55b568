"""The deploy playbook to netconfd servers, beside ansible.netcommon and beside a bare script."""

import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from plugins.plugin_utils.schema.xml import NETCONF
from plugins.plugin_utils.transport.netconf.session import NetconfSession
from tests.support.netconfd import netconfds

from .measure import Figure, side_by_side, timed
from .workload import TEMPLATES, intent, name_of

_HERE = Path(__file__).parent
_FORKS = (2, 5, 10, 25, 50)
_SPEED_UPS = {50: 5, 200: 8}
_POLICY = '<sr-policy xmlns="urn:srte:policy:headend"{}/>'


def run(folder: Path, repeats: int) -> Iterator[Figure]:
    if not os.environ.get("SRTE_NETCOMMON"):
        raise SystemExit("SRTE_NETCOMMON must name a collections path with ansible.netcommon. make bench sets it.")
    for count, speed_up in _SPEED_UPS.items():
        with netconfds(count) as servers:
            fleet = _Fleet(folder / str(count), servers)
            if count == min(_SPEED_UPS):
                tried = {forks: fleet.netconf_config(forks) for forks in _FORKS}
                best = min(tried, key=tried.__getitem__)
                value = ", ".join(f"{forks}: {seconds:.0f} s" for forks, seconds in tried.items())
                yield Figure(f"netconf_config to {count} servers by forks, single runs", value)
            contenders = fleet.deploy, fleet.bare, fleet.start_up, lambda: fleet.netconf_config(best)  # noqa: B023
            ours, bare, start_up, theirs = side_by_side(repeats, *contenders)
        what = f"Deploying to {count} servers, beside"
        value = f"{ours:.1f} s against {theirs:.1f} s: {theirs / ours:.1f} times"
        yield Figure(f"{what} netconf_config", value, f"{speed_up} times faster", theirs >= speed_up * ours)
        figure = Figure(
            f"{what} a bare script", f"{ours:.1f} s against {bare:.1f} s; Ansible starts in {start_up:.1f} s"
        )
        within = ours <= 2 * bare + start_up
        yield figure._replace(target="twice it, plus the start", met=within) if count == 200 else figure


class _Fleet:
    """Each contender finds the servers empty, and must leave every template on each."""

    def __init__(self, folder: Path, servers: Sequence[Any]) -> None:
        folder.mkdir()
        self._folder, self._servers = folder, servers
        self._intent, self._inventory = folder / "intent.yml", folder / "inventory.json"
        self._intent.write_text(intent(len(servers), policies=0))
        timed(["srte", "build", self._intent, "-o", folder])
        hosts = {}
        for number, server in enumerate(servers, 1):
            file = folder / f"headends/{name_of(number)}.xml"
            file.write_text(f'<config xmlns="{NETCONF}">{file.read_text()}</config>')
            hosts[name_of(number)] = server.variables | {"configuration": str(file)}
        self._inventory.write_text(json.dumps({"headends": {"hosts": hosts}}))
        self._playbook: list[str | Path] = ["ansible-playbook", "-i", self._inventory]

    def deploy(self) -> float:
        variables = f"srte_intent={self._intent} srte_output={self._folder / 'output'}"
        return self._checked([*self._playbook, "srte.policy.deploy", "-e", variables])

    def netconf_config(self, forks: int) -> float:
        environment = {
            "ANSIBLE_COLLECTIONS_PATH": os.environ["SRTE_NETCOMMON"],
            "ANSIBLE_HOST_KEY_CHECKING": "false",  # it cannot be pointed at another known_hosts
            "ANSIBLE_PERSISTENT_COMMAND_TIMEOUT": "300",
            "ANSIBLE_PERSISTENT_CONNECT_TIMEOUT": "300",
            "ANSIBLE_PYTHON_INTERPRETER": sys.executable,
        }
        return self._checked([*self._playbook, _HERE / "netconf_config.yml", f"--forks={forks}"], environment)

    def bare(self) -> float:
        return self._checked([sys.executable, _HERE / "bare_ncclient.py", self._inventory])

    def start_up(self) -> float:
        (empty := self._folder / "empty.yml").write_text("[{hosts: headends, gather_facts: false}]")
        return timed([*self._playbook, empty]).seconds

    def _checked(self, command: list[str | Path], environment: dict[str, str] | None = None) -> float:
        seconds = timed(command, environment).seconds
        if set(self._on_each(_count_and_wipe)) != {TEMPLATES}:
            raise SystemExit(f"{command} left a server without its templates.")
        return seconds

    def _on_each(self, work: Callable[[Any], int]) -> list[int]:
        with ThreadPoolExecutor(20) as pool:
            return list(pool.map(work, self._servers))


def _count_and_wipe(server: Any) -> int:
    with NetconfSession(server.target) as session:
        count = len(session.get_config("running", _POLICY.format("")).findall(".//{*}template"))
        session.edit("candidate", _POLICY.format(f' xmlns:nc="{NETCONF}" nc:operation="remove"'))
        session.commit()
    return count
