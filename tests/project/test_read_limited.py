"""Reading input up to a limit."""

import io
from pathlib import Path

import pytest

from plugins.plugin_utils.files import MIB, read_limited, read_stream_limited
from plugins.plugin_utils.model.errors import SrteError


def test_a_file_of_exactly_the_limit_is_read_and_one_byte_more_is_refused(tmp_path):
    path = tmp_path / "input"
    path.write_bytes(b"x" * 1000)
    assert read_limited(path, 1000, "a capture") == b"x" * 1000
    with pytest.raises(SrteError) as refusal:
        read_limited(path, 999, "a capture", "Filter it.")
    assert str(refusal.value) == f"{path}: it is larger than 999 bytes, the limit for a capture.\n  Filter it."


def test_a_device_without_an_end_is_refused():
    with pytest.raises(SrteError, match="/dev/zero: it is larger than 2 MiB, the limit for a capture"):
        read_limited(Path("/dev/zero"), 2 * MIB, "a capture")


def test_a_stream_is_left_unread_past_the_limit():
    stream = io.BytesIO(bytes(3 * MIB))
    with pytest.raises(SrteError, match="standard input: it is larger"):
        read_stream_limited(stream, "standard input", MIB + 5, "a capture")
    assert stream.tell() == MIB + 6


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(SrteError, match="absent: cannot be read: No such file"):
        read_limited(tmp_path / "absent", 10, "a capture")
