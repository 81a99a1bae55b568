"""make demo: the drafts' whole procedure over real sockets, all on loopback."""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import yaml
from ncclient import manager

EXAMPLES = Path(os.path.relpath(Path(__file__).parent))
INTENT = EXAMPLES / "templates.yml"
RENDERED = Path("srte-build/mixed")


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="srte-demo-") as folder, lab(Path(folder)) as inventory:
        playbook = [
            "ansible-playbook",
            "-i",
            str(inventory),
            "-e",
            f"srte_intent={INTENT}",
            "-e",
            f"srte_output={folder}",
        ]
        show("The intent: a primary path watched at 10 ms, and a backup at 50 ms", "cat", INTENT)
        show("Deploy: templates by NETCONF, then routes by BGP", *playbook, "srte.policy.deploy", "--diff")
        show("What the controller holds, and has sent", "srte", "controller", "status", "--state", folder)
        show("What the headend should make of it", "srte", "explain", INTENT)
        show_state(inventory)
        required = ["-e", "srte_require_observed=true"]
        show("Verify: its configuration and its BGP-LS reports match", *playbook, *required, "srte.policy.verify")
        if "changed=1" in show("A second run changes nothing", *playbook, "srte.policy.deploy"):
            sys.exit("The second run changed something.")
    show("One intent for five vendors, rendered offline", "srte", "build", EXAMPLES / "mixed.yml", "-o", RENDERED)
    print(
        *(f"  {file}" for file in sorted(RENDERED.glob("*/*"))),
        "\nThe lab has stopped, and its files are gone.",
        sep="\n",
    )


@contextmanager
def lab(folder: Path) -> Iterator[Path]:
    heading("Start a reference headend and a controller", "srte", "lab", INTENT, "--state", folder)
    with subprocess.Popen(["srte", "lab", INTENT, "--state", folder], stdout=subprocess.DEVNULL) as process:
        try:
            while not (folder / "inventory.yml").exists():
                if process.poll() is not None:
                    sys.exit("The lab did not start.")
                time.sleep(0.1)
            yield folder / "inventory.yml"
        finally:
            process.terminate()


def show_state(inventory: Path) -> None:
    heading("What it did make of it, read by NETCONF: each route with its template resolved")
    group = yaml.safe_load(inventory.read_text())["headends"]
    with manager.connect(
        host="127.0.0.1",
        port=group["hosts"]["pe1"]["ansible_port"],
        username=group["vars"]["ansible_user"],
        key_filename=group["vars"]["ansible_private_key_file"],
        hostkey_b64=(inventory.parent / "known_hosts").read_text().split()[2],
    ) as session:
        state = session.get(("subtree", '<sr-policy-state xmlns="urn:srte:policy:headend"/>')).data
    for path in state.iterfind(".//{*}candidate-path"):
        leaves = ("preference", "protocol-origin", "role", "template", "min-tx-interval", "detect-multiplier")
        print(" ", ", ".join(f"{leaf} {path.findtext(f'.//{{*}}{leaf}')}" for leaf in leaves))


def show(title: str, *command: str | Path) -> str:
    heading(title, *command)
    colour = {"ANSIBLE_FORCE_COLOR": "1"} if sys.stdout.isatty() else {}
    quiet = {"PYTHONWARNINGS": "ignore:DSA is deprecated"}  # ansible-core 2.19 imports it, and cryptography complains
    done = subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=os.environ | colour | quiet,
    )
    print(done.stdout.strip())
    if done.returncode:
        sys.exit(f"That failed with status {done.returncode}.")
    return done.stdout


def heading(title: str, *command: str | Path) -> None:
    bold, plain = ("\033[1m", "\033[0m") if sys.stdout.isatty() else ("", "")
    typed = f"\n$ {shlex.join(map(str, command))}" if command else ""
    print(f"\n{bold}== {title}{plain}{typed}", flush=True)


if __name__ == "__main__":
    main()
