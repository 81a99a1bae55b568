"""Runs inside the guest, and carries out the host's requests: one line of JSON in, one line out.

It ends when the host closes the channel, so a killed test leaves no emulator behind.
"""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

_started: dict[int, subprocess.Popen[bytes]] = {}


def run(command: list[str], stdin: str) -> tuple[int, str, str]:
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, errors="replace")
    return done.returncode, done.stdout, done.stderr


def start(command: list[str], log: str) -> int:
    with Path(log).open("wb") as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    _started[process.pid] = process
    return process.pid


def poll(pid: int) -> int | None:
    return _started[pid].poll()


def stop(pid: int, signal: int) -> int:
    _started[pid].send_signal(signal)
    return _started[pid].wait()


def serve() -> None:
    requests: dict[str, Any] = {"run": run, "start": start, "poll": poll, "stop": stop}
    (port,) = Path("/dev").glob("vport*")
    channel = os.open(port, os.O_RDWR)  # the port can be opened only once
    with os.fdopen(channel) as incoming, os.fdopen(os.dup(channel), "w") as outgoing:
        print(json.dumps({"result": "ready"}), file=outgoing, flush=True)
        for line in incoming:
            name, *arguments = json.loads(line)
            try:
                reply = {"result": requests[name](*arguments)}
            except OSError as error:
                reply = {"error": str(error)}
            print(json.dumps(reply), file=outgoing, flush=True)


if __name__ == "__main__":
    serve()
