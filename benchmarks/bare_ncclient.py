"""The least that a script could do: a thread for each router that locks, edits, commits with a timer and confirms."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from ncclient import manager


def push(host: dict[str, Any]) -> None:
    login = {"username": host["ansible_user"], "key_filename": host["ansible_private_key_file"]}
    with manager.connect(
        host=host["ansible_host"], port=host["ansible_port"], hostkey_verify=False, timeout=120, **login
    ) as session:
        session.lock("candidate")
        session.edit_config(Path(host["configuration"]).read_text(), target="candidate")
        session.commit(confirmed=True, timeout="300")
        session.commit()
        session.unlock("candidate")


if __name__ == "__main__":
    hosts = json.loads(Path(sys.argv[1]).read_text())["headends"]["hosts"]
    with ThreadPoolExecutor(100) as pool:
        list(pool.map(push, hosts.values()))
