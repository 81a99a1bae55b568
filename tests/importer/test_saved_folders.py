"""Folders as RANCID, Oxidized and deploy keep them, and the limits on a file."""

import os
from pathlib import Path

import pytest

from plugins.plugin_utils.importer.saved import limits

from .test_saved_forms import GOLD, PATH, SAVED, XR


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def names(imported):
    return [headend["name"] for headend in imported.intent["headends"]]


def test_a_collectors_folder_gives_its_routers_and_names_all_else(shell):
    others = {
        "r/README": "Our routers.",
        "r/core/router.db": "pe1.lon;cisco-xr;up",
        "r/core/configs/p1.lon": "!RANCID-CONTENT-TYPE: cisco-xr\nhostname p1\n",
        "r/core/configs/leaf1": (SAVED / "08-eos.cfg").read_text(),
        "r/core/configs/never-reached": "",
        "r/core/configs/pe1.lon.new": XR[:99],
        "r/core/configs/old/pe1.lon": XR,
        "r/map.png": b"\x89PNG\0\0",
    }
    write(others | {"r/.git/pe9": XR, "r/core/configs/CVS/Entries": "/pe1.lon/1.1/"})
    write({"r/core/configs/pe1.lon": XR, "r/core/configs/pe1.par.cfg": XR, "r/edge/192.0.2.7": GOLD})
    os.mkfifo("r/pipe")
    Path("r/loop").symlink_to(".")
    imported = shell.imported("r")
    assert names(imported) == ["192.0.2.7", "pe1.lon", "pe1.par"]
    assert {note.partition(" is passed over: ")[0] for note in imported.left_out} == {*others, "r/pipe"}
    assert "leaf1 is passed over: it is a configuration of Arista EOS" in imported.warnings


def test_a_folder_without_policies_is_refused_with_what_it_holds(shell):
    write({"r/p1": "hostname p1\n"})
    assert "r/p1 is passed over: it shows no SR Policy" in shell.refused("r")


def test_a_damaged_file_in_a_folder_is_an_error(shell):
    write({"r/pe1": XR, "r/pe2.xml": "<config><a></config>"})
    assert "r/pe2.xml: This is not well-formed XML" in shell.refused("r")


def test_an_option_may_name_a_file_without_its_unusual_extension(shell):
    assert names(shell.imported(shell.write("pe1.mine", XR), "--router-id", "pe1=192.0.2.1")) == ["pe1"]


def test_the_newest_backup_is_read_under_its_routers_name(shell):
    old, new = "backups/pe3.lon/20261221T155812.965738Z.cfg", "backups/pe3.lon/20261222T010000.000000Z.cfg"
    write({old: XR.replace("16011", "999"), new: XR})
    imported = shell.imported("backups")
    assert (names(imported), "999" in imported.text) == (["pe3.lon"], False)
    assert imported.left_out == [f"backups/pe3.lon: only the newest of its 2 backups is read, {Path(new).name}."]
    assert names(shell.imported(old)) == ["pe3.lon"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: "".join(f"{' ' * depth}policy\n" for depth in range(1200)), "line 65: it is nested deeper than 64"),
        (lambda: "configure {\n" * 5000, "line 65: it is nested deeper than 64 levels"),
        (lambda: "edit source-routing-path\n" * 100, "line 65: it is nested deeper than 64 levels"),
        (lambda: "<a>\n" * 100 + "</a>" * 100, "line 65: it is nested deeper than 64 levels"),
        (lambda: "<a>" * 5000 + "</a>" * 5000, "it is nested deeper than 64 levels"),
        (lambda: "<a/>" * 2_000_001, "it has more than 2,000,000 tags and attributes"),
        (lambda: "x\n" * 1_000_001, "it has more than 1,000,000 lines"),
        (lambda: f"{XR}description {'x' * 70_000}", "line 33: it is longer than 65,536 characters"),
        (
            lambda: f"configure {'x' * 60_000} {{\n" + "y;\n" * 3000,
            "with its braces and groups written out, it comes to more",
        ),
    ],
    ids=["indentation", "braces", "edit", "xml", "xml beyond libxml2", "tags", "lines", "line", "long paths"],
)
def test_a_file_past_a_limit_is_refused(shell, content, message):
    error = shell.refused(shell.write("pe1.cfg", content()))
    assert message in error
    assert "pe1.cfg: " in error
    assert "the limit for a configuration" in error


def test_a_huge_file_is_refused_unread(shell):
    with Path("pe1.cfg").open("wb") as file:
        file.truncate(3 << 30)
    assert "pe1.cfg: it is larger than 128 MiB" in shell.refused("pe1.cfg")


def test_wildcards_cannot_multiply_without_end(shell, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINES", 1000)
    lines = (f"set {PATH} P{n} color {n}\nset groups G {PATH} <*> primary L{n}\n" for n in range(50))
    assert "groups written out" in shell.refused(shell.write("pe1.cfg", "set apply-groups G\n" + "".join(lines)))
