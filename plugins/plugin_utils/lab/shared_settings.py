"""What the lab's controller and its headends must agree on: the loopback peers, the AS and the code points.

It is a file in the controller's folder, because the controller may be another process.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import cast

from ..controller import json_codec
from ..controller.settings import ControllerConfig
from ..files import write_file
from ..model.errors import SrteError

FILE_NAME = "lab.json"


class SharedSettings:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._router_ids = folder / "lab-router-ids.json"
        self._stamp: tuple[int, int] | None = None
        self._settings = ControllerConfig()

    def write(self, settings: ControllerConfig) -> None:
        write_file(self.path, json_codec.dumps(settings).encode())

    def write_router_ids(self, by_address: Mapping[str, str]) -> None:
        write_file(self._router_ids, json_codec.dumps(by_address).encode())

    def read_router_ids(self) -> Mapping[str, str]:
        """Of each headend, by its BGP address. They are written before the settings, so read those first."""
        return cast(Mapping[str, str], json_codec.loads(Mapping[str, str], self._router_ids.read_bytes()))

    def read(self) -> ControllerConfig:
        """Cheap enough to call for each UPDATE."""
        try:
            status = self.path.stat()
            if (stamp := (status.st_ino, status.st_mtime_ns)) != self._stamp:
                self._settings, self._stamp = json_codec.loads(ControllerConfig, self.path.read_bytes()), stamp
        except (OSError, *json_codec.MISSHAPEN):
            folder = self.path.parent
            raise SrteError(
                f"{folder} is not the controller folder of a running lab.\n"
                f"  Start one first: srte lab INTENT --state DIR --controller-state {folder}"
            ) from None
        return self._settings


def with_lab_peers(
    published: ControllerConfig, lab: ControllerConfig, names: Mapping[str, frozenset[str]]
) -> ControllerConfig:
    """What was published, but with the lab's headends as its only peers, all internal, and with no listener.

    `names` has the names of each headend, by its address.
    """
    assert lab.controller
    controller = published.controller or lab.controller
    peers = tuple(replace(peer, asn=controller.asn, headends=names.get(peer.address)) for peer in lab.controller.peers)
    return replace(published, controller=replace(controller, peers=peers, listen=None))
