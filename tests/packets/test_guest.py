"""What the other tests rely on in the guest."""

import pytest

from tests.support.environment import eventually
from tools.guest import GuestError


def test_it_reads_the_hosts_files_and_changes_only_the_shared_folder(guest, tmp_path):
    private, shared = tmp_path / "file", guest.folder / "file"
    guest.run("mkdir", "-p", tmp_path)
    guest.run("tee", private, shared, stdin="from the guest")
    assert (private.exists(), shared.read_text()) == (False, "from the guest")
    assert guest.run("head", "-1", __file__).strip() == f'"""{__doc__}"""'


def test_a_failure_is_raised_with_what_the_command_said(guest):
    with pytest.raises(GuestError, match=r"status 3:\nwhy\n"):
        guest.run("sh", "-c", "echo why >&2; exit 3")
    with pytest.raises(GuestError, match="no-such-program"):
        guest.run("no-such-program")


def test_a_process_runs_until_it_is_stopped(guest):
    process = guest.start("sh", "-c", "echo started; exec sleep infinity")
    eventually(lambda: process.output == "started\n", "its output")
    assert process.running
    assert (process.stop(), process.running) == (-15, False)
