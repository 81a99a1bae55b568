"""python -m benchmarks [NAME...]. It fails if a figure misses its target."""

import argparse
import compileall
import sys
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = ("build", "topology", "importing", "deploy", "advertise", "fleet", "campaign")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(NAMES)}; all by default")
    parser.add_argument("--repeats", type=int, default=3, help="runs behind each median")
    args = parser.parse_args()
    if set(args.names) - set(NAMES) or args.repeats < 1:
        parser.error(f"name some of {', '.join(NAMES)}, and repeat at least once")
    compileall.compile_dir(Path(__file__).parents[1] / "plugins", quiet=1)  # as pip does when it installs
    missed = False
    for name in args.names or NAMES:
        print(f"== {name}", flush=True)
        with tempfile.TemporaryDirectory(prefix="srte-bench-") as folder:
            for figure in import_module(f".{name}", __package__).run(Path(folder), args.repeats):
                verdict = f" [{'met' if figure.met else 'MISSED'}: {figure.target}]" if figure.target else ""
                print(f"{figure.what}: {figure.value}{verdict}", flush=True)
                missed = missed or not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
