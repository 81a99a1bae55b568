"""Who the controller is and whom it talks to. Every publish states this in full."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from ipaddress import IPv4Address, ip_address
from typing import Any

from ..bgp.session.session import Identity
from ..bgp.wire.message import IPV4_SR_POLICY, IPV6_SR_POLICY
from ..model.network import CodePoints, Controller, Listener, Peer, Replica
from ..model.problem import listing
from .errors import ControllerError

SR_POLICY = frozenset({IPV4_SR_POLICY, IPV6_SR_POLICY})


@dataclass(frozen=True)
class ControllerConfig:
    controller: Controller | None = None  # None until the first publish
    code_points: CodePoints = field(default_factory=CodePoints)

    @cached_property
    def peers(self) -> dict[str, Peer]:
        return {peer.address: peer for peer in self.controller.peers} if self.controller else {}

    @cached_property
    def _audiences(self) -> dict[str | None, list[str]]:
        audiences: dict[str | None, list[str]] = {}
        for address, peer in self.peers.items():
            for name in (None,) if peer.headends is None else peer.headends:
                audiences.setdefault(name, []).append(address)
        return audiences

    def serving(self, name: str) -> list[str]:
        """The addresses of the peers that get a headend's routes, without asking each of a thousand."""
        return [*self._audiences.get(None, ()), *self._audiences.get(name, ())]

    def changes_to(self, new: "ControllerConfig") -> tuple[str, ...]:
        return tuple(self._changes_to(new))

    def _changes_to(self, new: "ControllerConfig") -> Iterator[str]:
        if self.controller and new.controller:
            yield from _differences("controller", self.controller, new.controller)
        elif new.controller:
            yield f"controller: AS {new.controller.asn}, router ID {new.controller.router_id}"
        for address, peer in new.peers.items():
            if address in self.peers:
                yield from _differences(f"peer {address}", self.peers[address], peer)
            else:
                yield f"peer {address}: added"
        yield from (f"peer {address}: removed" for address in self.peers if address not in new.peers)
        yield from _differences("code points", self.code_points, new.code_points)


def as_replica(controller: Controller, replica: Replica) -> Controller:
    """The settings of a replica: the same peers, reached from its own address and under its own router ID."""
    peers, listen = controller.peers, controller.listen
    if address := replica.local_address:
        peers = tuple(replace(peer, local_address=address) for peer in peers)
        if listen and not ip_address(listen.address).is_unspecified:
            listen = replace(listen, address=address)
    return replace(controller, router_id=replica.router_id, peers=peers, listen=listen)


def identity_of(controller: Controller) -> Identity:
    return Identity(
        controller.asn, controller.router_id, controller.hold_time, controller.restart_time, preserved=SR_POLICY
    )


def check(controller: Controller) -> None:
    """An intent has passed its schema, but what is stored must never keep the daemon from starting."""
    peers, listeners = controller.peers, [controller.listen] if controller.listen else []
    ends: list[Peer | Listener] = [*peers, *listeners]
    try:
        IPv4Address(controller.router_id)
        for address in filter(None, [*(end.address for end in ends), *(peer.local_address for peer in peers)]):
            ip_address(address)
    except ValueError as error:
        raise ControllerError(f"the controller's settings are wrong: {error}. Run srte validate.") from None
    numbers = [
        *(("AS", asn, 1 << 32) for asn in (controller.asn, *(peer.asn for peer in peers))),
        *(("port", end.port, 1 << 16) for end in ends),
        ("hold time", controller.hold_time, 1 << 16),
        ("restart time", controller.restart_time, 1 << 12),
    ]
    for what, number, limit in numbers:
        if not 0 <= number < limit:
            raise ControllerError(f"the controller's settings are wrong: {number} is no {what}. Run srte validate.")


def _differences(subject: str, old: Any, new: Any) -> Iterator[str]:
    for leaf in fields(old):
        before, after = getattr(old, leaf.name), getattr(new, leaf.name)
        if leaf.compare and leaf.name != "peers" and before != after:
            yield f"{subject}: {leaf.name.replace('_', '-')} {_text(before)} -> {_text(after)}"


def _text(value: object) -> str:
    match value:
        case None:
            return "unset"
        case Listener(address, port):
            return f"{address} port {port}"
        case Replica(name, router_id, local_address):
            return f"{name} ({router_id}{f' from {local_address}' if local_address else ''})"
        case tuple():
            return f"[{listing(map(_text, value))}]"
        case frozenset():
            return f"[{listing(sorted(value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
