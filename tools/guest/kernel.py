"""The files that the guest boots from. They come out of Debian's packages, none of which is installed."""

import hashlib
import lzma
import re
import shutil
import subprocess
import tempfile
from graphlib import TopologicalSorter
from pathlib import Path

from .errors import GuestUnavailable

# The guest can load no module later, so all that any user of it needs is here.
MODULES = (
    *("virtio_pci", "virtio_console", "virtio_net", "9pnet_virtio", "9p", "overlay"),
    *("veth", "dummy", "mpls_router", "mpls_iptunnel", "sch_netem"),
)
_XZ_MAGIC = b"\xfd7zXZ\x00"


def cached_kernel(cache: Path) -> Path:
    """A folder with `vmlinux`, and with `initramfs/`, which holds busybox and the modules. The first call downloads."""
    folder = cache / hashlib.sha256(" ".join(MODULES).encode()).hexdigest()[:12]
    if not folder.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            unpacked, result = Path(scratch, "unpacked"), Path(scratch, "result")
            _download(unpacked)
            _select(unpacked, result)
            try:
                result.rename(folder)  # last, so that an interrupted download leaves nothing that looks whole
            except OSError:
                if not folder.exists():  # otherwise another run was faster
                    raise
    return folder


def write_initramfs(kernel: Path, target: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        root = shutil.copytree(kernel / "initramfs", Path(scratch, "root"))
        shutil.copyfile(Path(__file__).with_name("init.sh"), root / "init")
        (root / "init").chmod(0o755)
        names = "\n".join(str(path.relative_to(root)) for path in sorted(root.rglob("*")))
        command = [str(kernel / "initramfs/busybox"), "cpio", "-o", "-H", "newc"]
        packed = subprocess.run(command, cwd=root, input=names.encode(), capture_output=True, check=True)
    target.write_bytes(packed.stdout)


def _download(target: Path) -> None:
    target.mkdir()
    # The standard kernel, because the cloud one lacks 9p. This package only names the current release.
    package = re.search(r"Depends: (linux-image-\S+)", _debian(target, "apt-cache", "depends", "linux-image-amd64"))
    if not package:
        raise GuestUnavailable("apt knows no kernel behind linux-image-amd64. Run apt-get update.")
    _debian(target, "apt-get", "download", package[1], "busybox-static")
    for archive in list(target.glob("*.deb")):
        _debian(target, "dpkg-deb", "--extract", archive.name, ".")


def _debian(folder: Path, *command: str) -> str:
    if not shutil.which(command[0]):
        raise GuestUnavailable(f"the guest's kernel is Debian's, and this machine has no {command[0]} to fetch it")
    done = subprocess.run(["env", "LC_ALL=C", *command], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise GuestUnavailable(f"{' '.join(command)} failed. Run apt-get update. It said: {done.stderr.strip()}")
    return done.stdout


def _select(unpacked: Path, result: Path) -> None:
    modules = result / "initramfs/modules"
    modules.mkdir(parents=True)
    shutil.copy(next(unpacked.glob("**/bin/busybox")), modules.parent)
    # QEMU can start the bare kernel, which saves the seconds that it would take to unpack itself under emulation.
    packed = next(unpacked.glob("boot/vmlinuz-*")).read_bytes()
    (result / "vmlinux").write_bytes(lzma.LZMADecompressor().decompress(packed[packed.index(_XZ_MAGIC) :]))
    for position, (name, content) in enumerate(_in_load_order(unpacked)):
        (modules / f"{position:03}-{name}.ko").write_bytes(content)


def _in_load_order(unpacked: Path) -> list[tuple[str, bytes]]:
    """MODULES and those that they need. One that has no file is built into this kernel."""
    files = {path.name.split(".")[0].replace("-", "_"): path for path in unpacked.rglob("*.ko*")}
    contents: dict[str, bytes] = {}
    needs: dict[str, list[str]] = {}
    built_in = next(unpacked.rglob("modules.builtin")).read_text().replace("-", "_")
    pending = [name for name in MODULES if f"/{name}.ko" not in built_in]
    while pending:
        name = pending.pop()
        stored = files[name].read_bytes()
        contents[name] = lzma.decompress(stored) if stored.startswith(_XZ_MAGIC) else stored
        (listed,) = re.findall(rb"\0depends=([\w,-]*)\0", contents[name])
        needs[name] = re.findall(r"\w+", listed.decode().replace("-", "_"))
        pending += [each for each in needs[name] if each not in contents]
    return [(name, contents[name]) for name in TopologicalSorter(needs).static_order()]
