"""Whether the controller's peers can take its routes, and whether its replicas can reach those peers."""

from collections.abc import Iterator, Mapping
from ipaddress import ip_address

from ..model.network import Controller, Replica
from ..model.problem import Problem, Where, listing


def check_route_limits(controller: Controller, routes: Mapping[str, int]) -> Iterator[Problem]:
    """`routes` has the number of each headend's. A replica has sessions of its own, and so adds none."""
    for peer in controller.peers:
        if peer.max_routes is None:
            continue
        sent = sum(count for headend, count in routes.items() if peer.serves(headend))
        if sent > peer.max_routes:
            yield Problem(
                Where().peer(peer.address).leaf("max-routes"),
                f"it would be sent {sent:,} routes, but its max-routes is {peer.max_routes:,}",
                "The peer would drop routes or the whole session. Raise the limit on the peer and here, or give it"
                " fewer headends.",
            )


def check_replicas(controller: Controller) -> Iterator[Problem]:
    owners = {peer.local_address: "the controller" for peer in controller.peers if not peer.passive}
    for replica in controller.replicas:
        name = f"replica {replica.name}"
        if replica.local_address and (owner := owners.setdefault(replica.local_address, name)) != name:
            yield Problem(
                Where().replica(replica.name).leaf("local-address"),
                f"local-address {replica.local_address} is also that of {owner}",
                "A peer keeps one session for each address, so give each controller its own.",
            )
        yield from _connecting(replica, controller)
        yield from _listening(replica, controller)


def _connecting(replica: Replica, controller: Controller) -> Iterator[Problem]:
    where, source = Where().replica(replica.name), replica.local_address
    peers = [peer for peer in controller.peers if not peer.passive]
    if source is None:
        if bound := [peer.address for peer in peers if peer.local_address]:
            message = f"it has no local-address, but the controller needs one for peer {listing(bound)}"
            yield Problem(where, message, "Add the address from which the peer expects this replica.", "warning")
    elif others := [peer.address for peer in peers if (":" in peer.address) != (":" in source)]:
        yield Problem(
            where.leaf("local-address"),
            f"local-address {source} cannot reach peer {listing(others)}, which is of another IP version",
            "A replica has one local-address for all peers. Give them all its IP version, or remove it.",
        )


def _listening(replica: Replica, controller: Controller) -> Iterator[Problem]:
    address = controller.listen and controller.listen.address
    passive = [peer.address for peer in controller.peers if peer.passive]
    if passive and address and not replica.local_address and not ip_address(address).is_unspecified:
        yield Problem(
            Where().replica(replica.name),
            f"peer {listing(passive)} is passive, and the listen address {address} can lead to only one controller",
            "Give the replica a local-address, on which it then listens.",
            "warning",
        )
