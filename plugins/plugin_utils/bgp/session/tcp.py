"""The sockets under BGP, with TCP MD5 signatures (RFC 2385).

A secret goes from its file straight to the kernel. No object keeps it, so no log or status can show it.
"""

import asyncio
import fcntl
import os
import socket
import struct
import sys
import termios
from contextlib import ExitStack
from ipaddress import IPv6Address, ip_address
from pathlib import Path

from ...model.errors import SrteError
from ...model.network import Listener, Peer

_TCP_MD5SIG = 14  # linux/tcp.h
_MAX_SECRET = 80


def explain(error: OSError | SrteError) -> str:
    if isinstance(error, OSError) and error.errno:
        return os.strerror(error.errno).lower()
    return "timed out" if isinstance(error, TimeoutError) else str(error)


def read_secret(peer: Peer) -> bytes:
    """The peer's secret without its line end, or nothing if it has none."""
    if peer.password_file is None:
        return b""
    place = f"peer {peer.address}: password-file {peer.password_file}"
    if sys.platform != "linux":
        raise SrteError(f"{place}: TCP MD5 needs Linux. Run the controller there.")
    try:
        with Path(peer.password_file).open("rb") as file:
            secret = file.read(_MAX_SECRET + 3).rstrip(b"\r\n")
    except OSError as error:
        raise SrteError(f"{place}: {explain(error)}. The controller's user must be able to read it.") from None
    if not 0 < len(secret) <= _MAX_SECRET:
        raise SrteError(f"{place} must hold a secret of 1 to {_MAX_SECRET} octets, and nothing else.")
    return secret


def sign(sock: socket.socket, address: str, secret: bytes) -> None:
    """Sign all segments to `address` and demand the same of it. An empty secret removes the key."""
    remote = ip_address(address)
    if sock.family == socket.AF_INET6:
        packed = remote.packed if remote.version == 6 else IPv6Address(f"::ffff:{remote}").packed
        sockaddr = struct.pack("=H6x16s", sock.family, packed)
    elif remote.version == 4:
        sockaddr = struct.pack("=H2x4s", sock.family, remote.packed)
    else:
        return  # an IPv6 peer cannot reach an IPv4 socket
    sock.setsockopt(socket.IPPROTO_TCP, _TCP_MD5SIG, struct.pack("=128s2xH4x80s", sockaddr, len(secret), secret))


async def dial(peer: Peer) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
    with ExitStack() as on_failure:
        sock = on_failure.enter_context(_socket(peer.address))
        if secret := read_secret(peer):
            sign(sock, peer.address, secret)
        if peer.local_address:
            sock.bind((peer.local_address, 0))
        await asyncio.get_running_loop().sock_connect(sock, (peer.address, peer.port))
        on_failure.pop_all()
    return await asyncio.open_connection(sock=sock)


def bind(listener: Listener) -> socket.socket:
    sock = _socket(listener.address)
    try:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.bind((listener.address, listener.port))
    except OSError as error:
        sock.close()
        raise SrteError(
            f"cannot listen on {listener.address} port {listener.port}: {explain(error)}. "
            "Name an address of this host and a free port; one below 1024 needs CAP_NET_BIND_SERVICE."
        ) from None
    return sock


def remote_address(writer: asyncio.StreamWriter) -> str | None:
    """Who called, as an intent writes it; None if the caller has already gone."""
    if not (name := writer.get_extra_info("peername")):
        return None
    address = ip_address(name[0])
    return str(getattr(address, "ipv4_mapped", None) or address)


def unacknowledged(writer: asyncio.StreamWriter) -> int:
    """How many written octets the other end's TCP has yet to acknowledge. Only Linux tells the kernel's share."""
    waiting = writer.transport.get_write_buffer_size()
    if sys.platform == "linux":
        answer = fcntl.ioctl(writer.get_extra_info("socket").fileno(), termios.TIOCOUTQ, bytes(4))
        waiting += int.from_bytes(answer, sys.byteorder)
    return waiting


def _socket(address: str) -> socket.socket:
    sock = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    sock.setblocking(False)
    return sock
