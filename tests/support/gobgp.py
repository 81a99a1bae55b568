"""GoBGP as a route reflector on loopback."""

import json
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass

from plugins.plugin_utils.model.network import Peer
from tests.support.environment import eventually, free_port, program

ADDRESS = "127.0.0.1"
ROUTER_ID = "192.0.2.200"


@dataclass
class Reflector:
    asn: int
    port: int
    api_port: int
    address: str = ADDRESS

    def peer(self, local_address, **settings):
        """The reflector as the peer of the client at `local_address`."""
        return Peer(self.address, self.asn, self.port, local_address, **settings)

    def neighbors(self):
        """What `gobgp neighbor` knows, by address; nothing while the daemon is starting."""
        command = [program("gobgp", "gobgpd"), "--host", ADDRESS, "--port", str(self.api_port), "--json", "neighbor"]
        answer = subprocess.run(command, capture_output=True, timeout=60)
        found = json.loads(answer.stdout) if answer.returncode == 0 else []
        return {neighbor["conf"]["neighbor_address"]: neighbor for neighbor in found}

    def routes_from(self, address):
        return sum(family["state"].get("accepted", 0) for family in self.neighbors()[address]["afi_safis"])


@contextmanager
def running_reflector(
    folder,
    clients=("127.0.0.2", "127.0.0.3"),
    *,
    asn=65000,
    external=None,
    secrets=None,
    address=ADDRESS,
    router_id=ROUTER_ID,
    limits=None,
    notification=False,
    families=("ipv4-srpolicy", "ipv6-srpolicy"),
):
    """It waits for its neighbors to call. `notification` is the N bit of RFC 8538.

    By address, `external` gives the AS, `secrets` the MD5 secret, and `limits` the prefix limit.
    """
    folder.mkdir(exist_ok=True)
    reflector = Reflector(asn, free_port(address), free_port(), address)
    neighbors = {**dict.fromkeys(clients, asn), **(external or {})}
    config = {
        "global": {
            "config": {"as": asn, "router-id": router_id, "port": reflector.port, "local-address-list": [address]}
        },
        "neighbors": [
            _neighbor(each, peer_asn, (secrets or {}).get(each, ""), families, client=peer_asn == asn)
            for each, peer_asn in neighbors.items()
        ],
    }
    for neighbor in config["neighbors"]:
        neighbor["graceful-restart"]["config"]["notification-enabled"] = notification
        if limit := (limits or {}).get(neighbor["config"]["neighbor-address"]):
            for family in neighbor["afi-safis"]:
                family["prefix-limit"] = {"config": {"max-prefixes": limit}}
    file = folder / "gobgpd.json"
    file.write_text(json.dumps(config))
    command = [program("gobgpd", "gobgpd"), "--config-type", "json", "--config-file", file, "--pprof-disable"]
    with (folder / "gobgpd.log").open("w") as log:
        process = subprocess.Popen([*command, "--api-hosts", f"{ADDRESS}:{reflector.api_port}"], stdout=log, stderr=log)
    try:
        eventually(lambda: process.poll() is not None or len(reflector.neighbors()) == len(neighbors), "gobgpd")
        assert process.poll() is None, (folder / "gobgpd.log").read_text()
        yield reflector
    finally:
        process.kill()
        process.wait()


def _neighbor(address, asn, secret, families, *, client):
    return {
        "config": {"neighbor-address": address, "peer-as": asn, "auth-password": secret},
        "transport": {"config": {"passive-mode": True}},
        "timers": {"config": {"idle-hold-time-after-reset": 1}},
        "route-reflector": {"config": {"route-reflector-client": client}},
        "graceful-restart": {"config": {"enabled": True, "restart-time": 120}},
        "afi-safis": [
            {"config": {"afi-safi-name": name}, "mp-graceful-restart": {"config": {"enabled": True}}}
            for name in families
        ],
    }
