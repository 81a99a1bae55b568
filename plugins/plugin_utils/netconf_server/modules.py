"""The YANG files that a server announces in its hello and hands out with <get-schema> (RFC 6022)."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape

from ..transport.netconf.framing import MONITORING


@dataclass(frozen=True)
class AdvertisedModule:
    name: str
    revision: str
    namespace: str
    """Empty for a submodule."""
    imports: tuple[str, ...]
    text: str

    @property
    def capability(self) -> str:
        """RFC 6020, section 5.6.4."""
        return f"{self.namespace}?module={self.name}" + (self.revision and f"&revision={self.revision}")


def read_modules(files: Iterable[Path], search_path: Sequence[Path] = ()) -> dict[str, AdvertisedModule]:
    """The files, and what they import from `search_path`. Of two modules with one name, the first wins."""
    modules: dict[str, AdvertisedModule] = {}
    waiting = list(files)
    for path in waiting:
        module = _read(path)
        if modules.setdefault(module.name, module) is module:
            wanted = [name for name in module.imports if name not in modules]
            patterns = [pattern for name in wanted for pattern in (f"{name}.yang", f"{name}@*.yang")]
            waiting += [found for folder in search_path for pattern in patterns for found in folder.glob(pattern)]
    return modules


def _read(path: Path) -> AdvertisedModule:
    """The file has been compiled already, so a glance at its statements is enough."""
    text = path.read_text("utf-8-sig", "replace")

    def arguments(keyword: str, argument: str) -> list[str]:
        return re.findall(rf"""{keyword}\s+["']?({argument})["']?\s*[{{;]""", text)

    name = next(iter(arguments("module", r"[\w.-]+")), path.stem.partition("@")[0])
    revision = max(arguments("revision", r"\d{4}-\d\d-\d\d"), default="")
    namespace = next(iter(arguments("namespace", r"""\w+:[^\s"';]+""")), "")
    imports = (*arguments("import", r"[\w.-]+"), *arguments("include", r"[\w.-]+"))
    return AdvertisedModule(name, revision, namespace, imports, text)


def netconf_state(modules: Iterable[AdvertisedModule]) -> str:
    entries = "".join(
        f"<schema><identifier>{module.name}</identifier><version>{module.revision}</version><format>yang</format>"
        f"<namespace>{escape(module.namespace)}</namespace><location>NETCONF</location></schema>"
        for module in modules
    )
    return f'<netconf-state xmlns="{MONITORING}"><schemas>{entries}</schemas></netconf-state>'
