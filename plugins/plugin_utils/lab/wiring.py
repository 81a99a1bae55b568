"""What the lab's controller and its headends must agree on: the loopback peers, the AS and the code points.

It is a file in the controller's folder, because the controller may be another process.
"""

from dataclasses import replace
from pathlib import Path

from ..compiler.writing import write_file
from ..controller import plain
from ..controller.settings import Settings
from ..model.errors import SrteError

FILE_NAME = "lab.json"


class Wiring:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._stamp: tuple[int, int] | None = None
        self._settings = Settings()

    def write(self, settings: Settings) -> None:
        write_file(self.path, plain.dumps(settings).encode())

    def read(self) -> Settings:
        """Cheap enough to call for each UPDATE."""
        try:
            status = self.path.stat()
            if (stamp := (status.st_ino, status.st_mtime_ns)) != self._stamp:
                self._settings, self._stamp = plain.loads(Settings, self.path.read_bytes()), stamp
        except (OSError, *plain.MISSHAPEN):
            folder = self.path.parent
            raise SrteError(
                f"{folder} is not the controller folder of a running lab.\n"
                f"  Start one first: srte lab INTENT --state DIR --controller-state {folder}"
            ) from None
        return self._settings


def rewired(published: Settings, lab: Settings) -> Settings:
    """What was published, but with the lab's headends as its only peers, all internal, and with no listener."""
    assert lab.controller
    controller = published.controller or lab.controller
    peers = tuple(replace(peer, asn=controller.asn) for peer in lab.controller.peers)
    return replace(published, controller=replace(controller, peers=peers, listen=None))
