"""paramiko's transport, changed to keep what the server says about a failure."""

from typing import Any

import paramiko
from paramiko.common import MSG_DISCONNECT, MSG_KEXINIT, MSG_USERAUTH_BANNER, MSG_USERAUTH_FAILURE, cMSG_SERVICE_REQUEST
from paramiko.packet import Packetizer

# The first name-lists of a KEXINIT (RFC 4253, section 7.1). Ciphers and MACs have one for each direction.
_NAME_LISTS = ("key exchange", "host key", "cipher", "cipher", "MAC", "MAC")


class ServerMessages(Packetizer):
    """Notes, as it passes, what paramiko would only log."""

    def __init__(self, socket: Any) -> None:
        super().__init__(socket)
        self.first_lines: list[str] = []
        """Up to and with the line that names the SSH version."""
        self.algorithms: list[tuple[str, list[str]]] = []
        self.methods: list[str] | None = None
        """The ways to log in that are still open, once the server has refused one."""
        self.banner = b""
        self.goodbye = b""

    def readline(self, timeout: float) -> str:
        self.first_lines.append(line := super().readline(timeout))
        return line

    def read_message(self) -> tuple[int, paramiko.Message]:
        kind, message = super().read_message()
        if kind == MSG_KEXINIT:
            message.get_bytes(16)  # the cookie
            self.algorithms = [(name, message.get_list()) for name in _NAME_LISTS]
        elif kind == MSG_USERAUTH_FAILURE:
            self.methods = message.get_list()
        elif kind == MSG_USERAUTH_BANNER:
            self.banner = message.get_binary()
        elif kind == MSG_DISCONNECT:
            message.get_int()  # the reason as a number
            self.goodbye = message.get_binary()
        message.rewind()
        return kind, message


class Transport(paramiko.Transport):
    """Asks for the authentication service once (RFC 4253, section 10).

    paramiko asks anew for each key and password, and strict servers hang up on that. Its own remedy,
    ServiceRequestingTransport, sleeps 100 ms and can miss a quick answer.
    """

    _service_requested = False
    packetizer: ServerMessages

    def __init__(self, socket: Any) -> None:
        super().__init__(socket, packetizer_class=ServerMessages)

    def unmatched_algorithms(self) -> dict[str, list[str]]:
        """For each kind of algorithm of which we have none in common with the server, all that it offers."""
        options = self.get_security_options()
        ours = {"key exchange": options.kex, "host key": options.key_types, "cipher": options.ciphers}
        return {
            kind: [name for name in offered if not name.startswith(("ext-info-", "kex-strict-"))]  # mere signals
            for kind, offered in self.packetizer.algorithms
            if set(offered).isdisjoint(ours.get(kind, options.digests))
        }

    def _send_message(self, data: paramiko.Message) -> None:
        if data.asbytes().startswith(cMSG_SERVICE_REQUEST):
            if self._service_requested:
                acceptance = paramiko.Message(data.asbytes()[1:])  # It would only repeat the service's name.
                self.auth_handler._parse_service_accept(acceptance)  # type: ignore[union-attr]
                return
            self._service_requested = True
        super()._send_message(data)  # type: ignore[misc]
