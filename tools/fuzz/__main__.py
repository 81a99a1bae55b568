"""Runs each target in a process of its own, one after the other, because libFuzzer ends the process when it is done."""

import hashlib
import pkgutil
import subprocess
import sys
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

TARGETS = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]) if module.name != "__main__"]
_SECONDS_FOR_ONE_INPUT = 10
_MEGABYTES = 1024


def main() -> int:
    parser = ArgumentParser(prog="python -m tools.fuzz")
    parser.add_argument("targets", nargs="*", metavar="NAME", help=f"of {', '.join(TARGETS)}; by default all")
    parser.add_argument("--seconds", type=int, default=600, help="for each target")
    args = parser.parse_args()
    targets = args.targets or TARGETS
    if unknown := set(targets) - set(TARGETS):
        parser.error(f"there is no target {min(unknown)}; choose from {', '.join(TARGETS)}")
    if len(targets) == 1:
        fuzz(targets[0], args.seconds)
        return 0
    commands = ([sys.executable, "-m", "tools.fuzz", name, f"--seconds={args.seconds}"] for name in targets)
    return max(subprocess.run(command, check=False).returncode != 0 for command in commands)


def fuzz(name: str, seconds: int) -> None:
    """The inputs that reached new code are kept in build/fuzz/NAME/corpus/, and the next run starts from them."""
    import atheris

    folder = Path("build", "fuzz", name)
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    # The run stays inside this block, because the product imports some of its modules only when it needs them.
    with atheris.instrument_imports(include=["plugins", "dpkt"]):
        target = import_module(f"tools.fuzz.{name}")
        for seed in target.seeds():
            (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
        options = [
            f"-max_total_time={seconds}",
            f"-max_len={target.MAX_LENGTH}",
            f"-timeout={_SECONDS_FOR_ONE_INPUT}",
            f"-rss_limit_mb={_MEGABYTES}",
            f"-artifact_prefix={folder}/",
            "-print_final_stats=1",
        ]
        atheris.Setup([sys.argv[0], *options, str(corpus)], target.check)
        atheris.Fuzz()


if __name__ == "__main__":
    sys.exit(main())
