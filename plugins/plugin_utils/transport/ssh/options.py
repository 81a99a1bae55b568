"""OpenSSH's options, from a command line or an ssh_config file. Each is honoured, harmless or refused."""

import getopt
import glob
import re
import shlex
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from ...model.errors import SrteError

Option = tuple[str, str]
"""A keyword in lower case, and its value."""

_HONOURED = """
    ConnectTimeout GlobalKnownHostsFile HostKeyAlias HostName IdentitiesOnly IdentityAgent IdentityFile
    KbdInteractiveAuthentication PasswordAuthentication Port PreferredAuthentications ProxyCommand ProxyJump
    PubkeyAuthentication ServerAliveInterval StrictHostKeyChecking User UserKnownHostsFile
"""
# These change neither whom we reach, whom we trust nor how we log in.
_HARMLESS = """
    AddKeysToAgent BatchMode Compression ControlMaster ControlPath ControlPersist ForwardAgent ForwardX11
    HashKnownHosts IgnoreUnknown LogLevel NumberOfPasswordPrompts RequestTTY SendEnv ServerAliveCountMax TCPKeepAlive
    UpdateHostKeys UseKeychain VisualHostKey
"""
_NEVER_DONE = "CheckHostIP GSSAPIAuthentication GSSAPIDelegateCredentials HostbasedAuthentication VerifyHostKeyDNS"
_ACCEPTED = frozenset((_HONOURED + _HARMLESS).lower().split())
_ACCEPTED_IF_OFF = frozenset(_NEVER_DONE.lower().split())
_FORMER_NAMES = {"challengeresponseauthentication": "kbdinteractiveauthentication"}

_FLAGS = {"-F": "configfile", "-i": "identityfile", "-J": "proxyjump", "-l": "user", "-p": "port"}
_HARMLESS_FLAGS = "AaCqTtvx"
_INCLUDE_DEPTH = 16


def host_matches(name: str, patterns: Iterable[str]) -> bool:
    """PATTERNS in ssh_config(5): `*` and `?` are wild, and one negated match vetoes the rest."""
    matching = [pattern for pattern in patterns if _expression(pattern.removeprefix("!")).fullmatch(name)]
    return bool(matching) and not any(pattern.startswith("!") for pattern in matching)


@cache
def _expression(pattern: str) -> re.Pattern[str]:
    return re.compile(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), re.IGNORECASE)


def words(text: str, place: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError:
        raise SrteError(f"{place} has a quotation mark that is not closed.") from None


def from_arguments(arguments: str, place: str) -> list[Option]:
    """The options on an ssh command line. -F appears as `configfile`."""
    try:
        flags, rest = getopt.getopt(words(arguments, place), f"o:F:i:J:l:p:{_HARMLESS_FLAGS}")
    except getopt.GetoptError as error:
        raise SrteError(f"{place}: the ssh flag -{error.opt} cannot be honoured, or lacks its value.") from None
    if rest:
        raise SrteError(f"{place} holds a word that is no ssh option. Quote a value that has spaces in it.")
    return [
        _checked(*_split(value), place) if flag == "-o" else (_FLAGS[flag], _quoted(flag, value))
        for flag, value in flags
        if flag[1] not in _HARMLESS_FLAGS
    ]


def from_file(path: Path, host: str, depth: int = 0) -> Iterator[Option]:
    """The options that an ssh_config file gives `host`, in the file's order."""
    applies = True
    for place, keyword, value in _lines(path):
        if keyword.lower() == "host":
            applies = host_matches(host, value.split())
        elif keyword.lower() == "match":
            raise SrteError(f"{place}: Match cannot be honoured. Use Host, or name a file without it.")
        elif applies and keyword.lower() == "include":
            if depth == _INCLUDE_DEPTH:
                raise SrteError(f"{place}: the files include each other.")
            for included in _included(value, place):
                yield from from_file(included, host, depth + 1)
        elif applies:
            yield _checked(keyword, value, place)


def _included(patterns: str, place: str) -> Iterator[Path]:
    for pattern in words(patterns, place):
        absolute = Path("~/.ssh").expanduser() / Path(pattern).expanduser()
        yield from map(Path, sorted(glob.glob(str(absolute))))  # noqa: PTH207 (Path.glob takes no absolute pattern)


@cache
def _lines(path: Path) -> list[tuple[str, str, str]]:
    try:
        lines = [line.strip() for line in path.read_text(errors="replace").splitlines()]
    except OSError as error:
        raise SrteError(f"the SSH configuration {path} cannot be read: {error.strerror}.") from None
    return [(f"{path}:{number}", *_split(line)) for number, line in enumerate(lines, 1) if line[:1] not in ("", "#")]


def _split(setting: str) -> tuple[str, str]:
    keyword, *value = re.split(r"\s*=\s*|\s+", setting.strip(), maxsplit=1)
    return keyword, "".join(value)


def _quoted(flag: str, value: str) -> str:
    return value if flag == "-J" else shlex.quote(value)


def _checked(keyword: str, value: str, place: str) -> Option:
    name = _FORMER_NAMES.get(keyword.lower(), keyword.lower())
    if name not in _ACCEPTED and not (name in _ACCEPTED_IF_OFF and value.lower() == "no"):
        raise SrteError(
            f"{place}: the SSH option {keyword} cannot be honoured. Remove it for this host; "
            "docs/connections.md lists the options that work."
        )
    if not value:
        raise SrteError(f"{place}: the SSH option {keyword} has no value.")
    return name, value
