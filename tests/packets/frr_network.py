r"""Four FRR routers in the guest, with IS-IS and SR-MPLS, for examples/vendors/frr.yml.

                     north
                   /   |   \
    client -- frr1     |     pe2
                   \   |   /
                     south

An interface is named after the node that it leads to. The link between north and pe2 is the costly one, so traffic that
no policy steers goes by south. Router N has the prefix SIDs 16000 + N for 192.0.2.N and 16100 + N for 2001:db8::N.
"""

import grp
import re
from dataclasses import dataclass

from tests.support.environment import eventually, program
from tests.support.sshd import Sshd, new_key
from tools.guest import Guest

ROUTERS = {"frr1": 15, "north": 11, "south": 12, "pe2": 2}
LINKS = [
    ("client", "frr1"),
    ("frr1", "north"),
    ("frr1", "south"),
    ("north", "south"),
    ("north", "pe2"),
    ("south", "pe2"),
]

# Addresses behind pe2, each of which the client reaches in its own way.
BY_COLOR = "198.51.100.1"  # frr1 learns it by BGP, and a route map gives it color 100
BY_BINDING_SID = "203.0.113.1"  # the client pushes the binding SID, and frr1 has no route
BY_IPV6_COLOR = "2001:db8:ff::1"  # frr1 has a static route with color 200
BINDING_SID = 24100

_BGP = {
    "frr1": """
        route-map gold permit 10
         set sr-te color 100
        router bgp 65000
         neighbor 192.0.2.2 remote-as 65000
         neighbor 192.0.2.2 update-source lo
         neighbor 192.0.2.2 timers 0 0
         neighbor 192.0.2.2 timers connect 1
         address-family ipv4 unicast
          neighbor 192.0.2.2 route-map gold in
    """,
    "pe2": f"""
        router bgp 65000
         no bgp network import-check
         neighbor 192.0.2.15 remote-as 65000
         neighbor 192.0.2.15 update-source lo
         neighbor 192.0.2.15 timers connect 1
         address-family ipv4 unicast
          network {BY_COLOR}/32
    """,
}


def wait_for(condition, what):
    """Each look starts a process in the emulator, which takes time from what we wait for."""
    return eventually(condition, what, seconds=300, pause=0.5)


@dataclass
class FrrNetwork:
    guest: Guest
    ssh: Sshd
    """It leads to vtysh on frr1."""

    def ip(self, node, *words):
        return self.guest.run("ip", *words, namespace=node)

    def vtysh(self, *commands, router="frr1"):
        return self.guest.run("vtysh", "-N", router, *(word for command in commands for word in ("-c", command)))

    def policy_states(self):
        """Active or Inactive, by color."""
        rows = re.findall(r"^ *\S+ +(\d+) .* (Active|Inactive) *$", self.vtysh("show sr-te policy"), re.MULTILINE)
        return {int(color): state for color, state in rows}

    def wait_for_igp(self):
        for name, own in ROUTERS.items():
            wanted = {str(block + number) for number in ROUTERS.values() if number != own for block in (16000, 16100)}
            wait_for(lambda: wanted <= self.labels(name), f"the prefix SIDs on {name}")  # noqa: B023 (called at once)

    def labels(self, node):
        """The incoming labels that the kernel switches."""
        return set(re.findall(r"^\d+", self.ip(node, "-M", "route"), re.MULTILINE))


def frr_network(guest):
    """It lasts as long as the guest."""
    for name, package in ("isisd", "frr"), ("ip", "iproute2"), ("sshd", "openssh-server"):
        program(name, package)
    _wire(guest)
    guest.run("mount", "-t", "tmpfs", "frr", "/etc/frr")  # hides the host's own configuration
    for name in ROUTERS:
        _start_router(guest, name)
    network = FrrNetwork(guest, _start_sshd(guest))
    network.wait_for_igp()
    wait_for(lambda: network.ip("frr1", "route", "show", BY_COLOR), "the BGP route")
    return network


def _neighbors(node):
    return [far for link in LINKS for near, far in (link, link[::-1]) if near == node]


def _wire(guest):
    nodes = ["client", *ROUTERS]
    pairs = (f"link add {far} netns {near} type veth peer name {near} netns {far}" for near, far in LINKS)
    guest.run("ip", "-batch", "-", stdin="\n".join([*(f"netns add {node}" for node in nodes), *pairs]))
    for node in nodes:
        settings = ["ipv4.ip_forward=1", "ipv6.conf.all.forwarding=1", "mpls.platform_labels=30000"]
        for interface in _neighbors(node):
            settings += [f"mpls.conf.{interface}.input=1", f"ipv6.conf.{interface}.accept_dad=0"]
        guest.run("sysctl", "-w", *(f"net.{setting}" for setting in settings), namespace=node)
        guest.run("ip", "-batch", "-", namespace=node, stdin="\n".join(_addresses_and_routes(node)))


def _addresses_and_routes(node):
    yield "link set lo up"
    for subnet, link in enumerate(LINKS):
        if node in link:
            end = link.index(node)
            yield f"link set {link[1 - end]} up"
            yield f"address add 10.1.{subnet}.{end + 1}/24 dev {link[1 - end]}"
            yield f"address add 2001:db8:1:{subnet}::{end + 1}/64 dev {link[1 - end]} nodad"
    if node == "client":
        yield "route add default via 10.1.0.2"
        yield "route add default via 2001:db8:1::2"
        yield f"route add {BY_BINDING_SID} encap mpls {BINDING_SID} via 10.1.0.2"
    else:
        yield from (f"address add {prefix} dev lo" for prefix in _loopbacks(node))
    if node == "pe2":  # not on lo, whose addresses IS-IS announces
        yield "link add customers up type dummy"
        yield from (f"address add {address} dev customers" for address in (BY_COLOR, BY_BINDING_SID, BY_IPV6_COLOR))


def _loopbacks(router):
    return f"192.0.2.{ROUTERS[router]}/32", f"2001:db8::{ROUTERS[router]}/128"


def _isis(router):
    number, (ipv4, ipv6) = ROUTERS[router], _loopbacks(router)
    # The intervals come first, or the first LSP would hold the next back for the default of 30 s.
    yield f"""
        router isis core
         lsp-gen-interval 1
         spf-interval 1
         is-type level-2-only
         net 49.0001.0000.0000.{number:04}.00
         segment-routing on
         segment-routing prefix {ipv4} index {number}
         segment-routing prefix {ipv6} index {100 + number}
    """
    for interface in "lo", *_neighbors(router):
        yield f"interface {interface}\n ip router isis core\n ipv6 router isis core"
        if interface in ROUTERS:
            # An adjacency outlasts 100 missed hellos, so a stalled emulator does not reroute.
            yield " isis network point-to-point\n isis hello-interval 2\n isis hello-multiplier 100"
            yield f" isis metric {15 if {router, interface} == {'north', 'pe2'} else 10}"
        else:
            yield " isis passive"


def _start_router(guest, name):
    daemons = {"zebra": "", "isisd": "\n".join(_isis(name))}
    if name in _BGP:
        daemons["bgpd"] = _BGP[name]
    if name == "frr1":
        daemons |= {"pathd": "", "staticd": f"ipv6 route {BY_IPV6_COLOR}/128 2001:db8::2 color 200"}
    guest.run("install", "-d", "-o", "frr", "-g", "frr", f"/run/frr/{name}", f"/etc/frr/{name}")
    guest.run("touch", f"/etc/frr/{name}/vtysh.conf")
    for daemon, configuration in daemons.items():
        startup = f"/etc/frr/{name}/{daemon}.conf"  # the daemon must own it to save
        guest.run("sh", "-c", f"cat > {startup} && chown frr:frr {startup}", stdin=f"{configuration}\n")
        # With -d the command returns once the daemon is ready, so zebra is there for the others.
        command = [program(daemon, "frr"), "-d", "-N", name, "-P", "0"]
        process = guest.start(*command, namespace=name)
        eventually(lambda: not process.running, f"{daemon} on {name}", seconds=300, pause=0.2)  # noqa: B023
        assert process.stop() == 0, process.output


def _start_sshd(guest):
    """For a plain user in the group frrvty, as docs/platforms/frr.md advises."""
    folder = guest.folder / "frr1-sshd"
    folder.mkdir()
    server = Sshd(folder, guest.forward(22), "srte-automation", {"ed25519": new_key(folder / "host_key")})
    server.known_hosts.write_text(f"[127.0.0.1]:{server.port} {server.host_keys['ed25519']}\n")
    guest.run("tee", "-a", "/etc/passwd", stdin=f"{server.user}:*:54321:{grp.getgrnam('frrvty').gr_gid}::/:/bin/sh\n")
    guest.run("tee", "/run/frr1-keys", stdin=f"{new_key(server.key_file)}\n")
    guest.run("mkdir", "-p", "/run/sshd")
    settings = [
        f"HostKey={folder}/host_key",
        "AuthorizedKeysFile=/run/frr1-keys",
        "ForceCommand=vtysh -N frr1",
        "PasswordAuthentication=no",
        "PrintLastLog=no",
        "PrintMotd=no",
        "LoginGraceTime=0",
    ]
    options = (word for setting in settings for word in ("-o", setting))
    process = guest.start(program("sshd", "openssh-server"), "-D", "-e", "-f", "/dev/null", *options)
    wait_for(lambda: "Server listening" in process.output or not process.running, "sshd")
    assert process.running, process.output
    return server
