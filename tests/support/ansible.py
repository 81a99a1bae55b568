"""Running ansible-playbook as a user would, in a folder and a home of the test's own."""

import json
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

import yaml


@dataclass
class Run:
    status: int
    output: str

    @property
    def recap(self):
        """For each host, those of changed, unreachable and failed that are not zero; or "ok"."""
        lines = re.findall(r"^(\S+) +: (ok=.*)$", self.output, re.MULTILINE)
        return {
            host: " ".join(re.findall(r"(changed|unreachable|failed)=[1-9]", counts)) or "ok" for host, counts in lines
        }

    @property
    def tasks(self):
        """For each task's name, what was shown of each host the last time: ok, changed, skipping or fatal."""
        parts = re.findall(r"^(?:TASK|RUNNING HANDLER) \[(.*?)\] \*(.*?)(?=^[A-Z]{4}|\Z)", self.output, re.M | re.S)
        return {name: {host: how for how, host in re.findall(r"^(\w+): \[(\w+)", text, re.M)} for name, text in parts}


class Workplace:
    def __init__(self, folder, programs=None):
        """`programs` is the folder of another environment's commands."""
        self.folder = Path(folder)
        (self.folder / "home/.ssh").mkdir(parents=True, exist_ok=True)
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("ANSIBLE_")}
        self.environment |= {"HOME": str(self.folder / "home"), "ANSIBLE_NOCOLOR": "1"}
        self.environment.pop("SSH_AUTH_SOCK", None)
        if programs:
            self.environment["PATH"] = f"{programs}{os.pathsep}{os.environ['PATH']}"

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else yaml.safe_dump(content, sort_keys=False))
        return path

    def inventory(self, servers, others=None, **group_variables):
        hosts = {name: getattr(server, "variables", server) for name, server in servers.items()}
        groups = {"headends": {"hosts": hosts, "vars": group_variables}, "others": {"hosts": others or {}}}
        return self.write("inventory.yml", json.loads(json.dumps(groups, default=str)))

    def command(self, playbook, *options, **variables):
        extra = json.dumps({f"srte_{name}": value for name, value in variables.items()}, default=str)
        return ["ansible-playbook", "-i", "inventory.yml", playbook, "-e", extra, *options]

    def play(self, playbook, *options, **variables):
        """Each of `variables` gets the prefix srte_."""
        return self.run(*self.command(playbook, *options, **variables))

    def run(self, *command):
        process = self.start(*command, stdout=subprocess.PIPE, text=True)
        output, _ = process.communicate()
        return Run(process.returncode, output)

    def start(self, *command, **options):
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stderr=subprocess.STDOUT,
            **options,
        )


def play_of(*tasks, **keywords):
    return {"hosts": "headends", "gather_facts": False, "tasks": list(tasks), **keywords}
