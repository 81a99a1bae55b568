"""Running `srte` with little memory, so that a test fails if a refusal comes only after the input has been expanded."""

import subprocess


def refusal_under_a_cap(*arguments, megabytes=600, stdin=subprocess.DEVNULL):
    command = ["sh", "-c", f'ulimit -v {megabytes * 1000}; exec srte "$@"', "-", *map(str, arguments)]
    done = subprocess.run(command, stdin=stdin, capture_output=True, text=True, timeout=120)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr[-2000:]
    return done.stderr
