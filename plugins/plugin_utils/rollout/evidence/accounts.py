"""What each peer of each controller reports of a headend. Reflectors may disagree, so they are never merged."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ...controller import json_codec
from ...controller.client import ControllerClient
from ...controller.feeds import Feed, PathState
from ...model.candidate import PolicyKey
from ...model.route import PathReport, Producer
from ..controllers import title_of


@dataclass(frozen=True)
class Account(Feed):
    controller: str  # the name of the replica that has it
    _decoded: dict[str, PathReport] = field(default_factory=dict, compare=False, repr=False)

    def __str__(self) -> str:
        return f"peer {self.peer}" + (f" of {title_of(self.controller)}" if self.controller else "")

    @property
    def source(self) -> tuple[str, str, Producer]:
        return self.controller, self.peer, self.producer

    @cached_property
    def policies(self) -> Mapping[PolicyKey, list[PathState]]:
        found = defaultdict(list)
        for path in self.paths:
            found[path.color, path.endpoint].append(path)
        return dict(found)

    def is_up(self, key: PolicyKey) -> bool:
        return any(path.up for path in self.policies.get(key, ()))

    def is_readable(self, key: PolicyKey) -> bool:
        return all(path.report is not None for path in self.policies.get(key, ()))

    def times(self, key: PolicyKey) -> set[float]:
        """When each of the policy's reports came. If this changes, there is news of the policy."""
        return {path.received for path in self.policies.get(key, ())}

    def timed_reports(self, key: PolicyKey) -> list[tuple[PathReport, float]]:
        return [(self._decode(path.report), path.received) for path in self.policies.get(key, ()) if path.report]

    def reports(self, key: PolicyKey) -> list[PathReport]:
        return [report for report, _ in self.timed_reports(key)]

    def _decode(self, text: str) -> PathReport:
        if text not in self._decoded:
            self._decoded[text] = json_codec.loads(PathReport, text)
        return self._decoded[text]


def read_accounts(
    clients: Mapping[str, ControllerClient], router_ids: Iterable[str], *, detailed: bool = True
) -> dict[str, list[Account]]:
    """By router ID. A headend that is absent is not observed."""
    accounts, router_ids = defaultdict[str, list[Account]](list), list(router_ids)
    for name, client in clients.items() if router_ids else ():
        for router_id, feeds in client.feeds(router_ids, detailed=detailed).headends.items():
            accounts[router_id] += (Account(**vars(feed), controller=name) for feed in feeds)
    return dict(accounts)
