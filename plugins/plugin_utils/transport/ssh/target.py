"""Where a router is and how to log in, read from the usual Ansible variables."""

import getpass
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path
from urllib.parse import urlsplit

from ...model.errors import SrteError
from .options import Option, from_file, words
from .value import Value
from .variables import VARIABLES as VARIABLES
from .variables import ConnectionVariables


class HostKeyChecking(Enum):
    STRICT = "yes"
    ACCEPT_NEW = "accept-new"
    OFF = "no"


_USER_KNOWN_HOSTS = (Path("~/.ssh/known_hosts"), Path("~/.ssh/known_hosts2"))
_GLOBAL_KNOWN_HOSTS = (Path("/etc/ssh/ssh_known_hosts"),)
_METHODS = {
    "publickey": "pubkeyauthentication",
    "password": "passwordauthentication",
    "keyboard-interactive": "kbdinteractiveauthentication",
}
_MOST_JUMPS = 8


@dataclass(frozen=True)
class Target:
    name: str
    host: str
    port: int
    user: str
    password: str | None = field(default=None, repr=False)
    key_files: tuple[Path, ...] = ()
    private_key: str | None = field(default=None, repr=False)
    passphrase: str | None = field(default=None, repr=False)
    methods: tuple[str, ...] = tuple(_METHODS)
    methods_ordered: bool = False
    """Whether the order of `methods` is the user's."""
    password_prompt: str | None = None
    """Part of the keyboard-interactive question that asks for the password."""
    use_default_keys: bool = True
    use_agent: bool = True
    agent_socket: Path | None = None
    """None stands for $SSH_AUTH_SOCK."""
    timeout: float = 30
    """Seconds to connect and log in."""
    command_timeout: float = 30
    """Seconds for one request and its whole reply."""
    keepalive: int = 30
    host_key_checking: HostKeyChecking = HostKeyChecking.STRICT
    host_key_alias: str | None = None
    known_hosts: tuple[Path, ...] = _USER_KNOWN_HOSTS + _GLOBAL_KNOWN_HOSTS
    """A newly accepted key is written to the first."""
    record_host_keys: bool = True
    jump: "Target | None" = None
    """The last jump host on the way, which may have one of its own."""
    proxy_command: str | None = field(default=None, repr=False)

    @property
    def address(self) -> str:
        return f"{self.host} port {self.port}"

    def redact(self, text: str) -> str:
        """Make what the other side said fit to show: no secret of ours, and no control character."""
        for secret in filter(None, (self.password, self.passphrase, self.private_key)):
            text = text.replace(secret, "********")
        return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "", text).strip()

    def quote(self, said: str | bytes) -> str:
        """The same, on one line and in quotation marks. Of a long text, only the start and the end."""
        text = " ".join(self.redact(said if isinstance(said, str) else said.decode(errors="replace")).split())
        return f'"{text}"' if len(text) <= 500 else f'"{text[:300]} ... {text[-200:]}"'


def target_from(name: str, variables: Mapping[str, object], default_port: int, transport: str | None = None) -> Target:
    """Raises SrteError for a value that is wrong and for a setting that cannot be honoured.

    `transport` is netconf or cli for a router, and None for another host.
    """
    try:
        return _target(name, ConnectionVariables(variables, transport), default_port)
    except SrteError as error:
        raise SrteError(f"{name}: {error}") from None


def _target(name: str, variables: ConnectionVariables, default_port: int) -> Target:
    port, timeout, command_timeout = map(variables.get, ("port", "timeout", "command_timeout"))
    key_file = variables.text("key_file")
    base = Target(
        name=name,
        host=variables.text("host") or name,
        port=default_port,
        user="",
        password=variables.text("password"),
        key_files=(Path(key_file),) if key_file else (),
        private_key=variables.text("private_key"),
        passphrase=variables.text("passphrase"),
        password_prompt=variables.text("password_prompt"),
        use_default_keys=variables.switch("look_for_keys", True),
        record_host_keys=variables.switch("record_host_keys", True),
        command_timeout=command_timeout.seconds() if command_timeout else Target.command_timeout,
    )
    options = variables.options()
    if port:
        options.insert(0, ("port", str(port.integer(1, 65535))))
    if timeout:
        options.insert(0, ("connecttimeout", f"{timeout.seconds():f}"))
    if user := variables.text("user"):
        options.insert(0, ("user", shlex.quote(user)))
    target = _configured(base, _Options(options, base.host), jumps=0)
    banner_timeout = variables.get("banner_timeout")  # The server's banner is part of the login, which has one limit.
    return replace(target, timeout=max(target.timeout, banner_timeout.seconds())) if banner_timeout else target


class _Options:
    """The ssh options of one host. As in OpenSSH the first value wins, and the command line precedes the file."""

    def __init__(self, options: list[Option], host: str) -> None:
        self.options = options
        config = self.get("configfile")
        if config and config.text != "none":
            self.options = [*options, *from_file(Path(config.text).expanduser(), host)]

    def among(self, *keywords: str) -> list[Option]:
        return [option for option in self.options if option[0] in keywords]

    def words(self, keyword: str) -> list[str]:
        found = self.among(keyword)
        return words(found[0][1], f"the SSH option {keyword}") if found else []

    def get(self, keyword: str) -> Value | None:
        words = self.words(keyword)
        return Value(f"the SSH option {keyword}", words[0]) if words else None

    def text(self, keyword: str, default: str = "") -> str:
        value = self.get(keyword)
        return value.text if value else default

    def switch(self, keyword: str, default: bool) -> bool:
        value = self.get(keyword)
        return value.switch() if value else default


def _configured(base: Target, options: _Options, jumps: int) -> Target:
    """`base` with the options applied: first where it is, since the other values may refer to that."""
    port, timeout, keepalive = map(options.get, ("port", "connecttimeout", "serveraliveinterval"))
    target = replace(
        base,
        host=options.text("hostname", "%h").replace("%h", base.host),
        port=port.integer(1, 65535) if port else base.port,
        user=options.text("user") or getpass.getuser(),
        timeout=timeout.seconds() if timeout else base.timeout,
        keepalive=keepalive.integer(0, 86400) if keepalive else base.keepalive,
    )
    target = _with_trust(_with_login(target, options), options)
    match options.among("proxyjump", "proxycommand"):
        case [("proxycommand", command), *_] if command != "none":
            return replace(target, proxy_command=_expanded(command, target, for_shell=True))
        case [("proxyjump", hops), *_] if hops != "none":
            return replace(target, jump=_jump_host(target, hops.strip("\"'"), options, jumps + 1))
    return target


def _with_login(target: Target, options: _Options) -> Target:
    key_files = [_Options([option], "").text("identityfile") for option in options.among("identityfile")]
    preferred = options.text("preferredauthentications", ",".join(_METHODS)).split(",")
    methods = tuple(
        name for name in dict.fromkeys(preferred) if name in _METHODS and options.switch(_METHODS[name], True)
    )
    if not methods:
        raise SrteError(f"the SSH options leave no way to log in. We can use {', '.join(_METHODS)}.")
    agent = options.text("identityagent", "SSH_AUTH_SOCK")
    return replace(
        target,
        key_files=tuple(dict.fromkeys((*target.key_files, *_paths(key_files, target)))),
        methods=methods,
        methods_ordered=bool(options.among("preferredauthentications")),
        use_agent=agent != "none" and not options.switch("identitiesonly", False),
        agent_socket=None if agent in ("none", "SSH_AUTH_SOCK") else Path(_expanded(agent, target)),
    )


def _with_trust(target: Target, options: _Options) -> Target:
    checking = target.host_key_checking
    if strictness := options.get("stricthostkeychecking"):
        if strictness.text == "accept-new":
            checking = HostKeyChecking.ACCEPT_NEW
        else:  # There is nobody to ask.
            strict = strictness.text == "ask" or strictness.switch()
            checking = HostKeyChecking.STRICT if strict else HostKeyChecking.OFF
    user_files = _paths(options.words("userknownhostsfile"), target) or _USER_KNOWN_HOSTS
    global_files = _paths(options.words("globalknownhostsfile"), target) or _GLOBAL_KNOWN_HOSTS
    return replace(
        target,
        host_key_checking=checking,
        host_key_alias=options.text("hostkeyalias") or None,
        known_hosts=user_files + global_files,
    )


def _jump_host(behind: Target, hops: str, options: _Options, jumps: int) -> Target:
    """The last of `[user@]host[:port],...`. It gets the router's keys and known hosts, and never its password."""
    if jumps > _MOST_JUMPS:
        raise SrteError("the jump hosts form a loop. Give the first one `ProxyJump none`.")
    earlier, _, last = hops.rpartition(",")
    try:
        hop = urlsplit(f"ssh://{last.removeprefix('ssh://')}")
        given = {"port": hop.port, "user": hop.username, "proxyjump": earlier}
    except ValueError:
        hop = None
    if not hop or not hop.hostname or hop.password:
        raise SrteError("ProxyJump must be [user@]host[:port], or several of them with commas between.")
    own = [(keyword, str(value)) for keyword, value in given.items() if value]
    jump_options = _Options(own + options.among("configfile"), hop.hostname)
    jump_options.options += options.among("userknownhostsfile", "globalknownhostsfile", "identityagent")
    name, passphrase = f"{behind.name}: jump host {hop.hostname}", behind.passphrase or behind.password
    base = replace(behind, name=name, host=hop.hostname, port=22, password=None, passphrase=passphrase)
    return _configured(base, jump_options, jumps)


def _paths(names: list[str], target: Target) -> tuple[Path, ...]:
    return tuple(Path("/dev/null" if name == "none" else _expanded(name, target)) for name in names)


def _expanded(text: str, target: Target, for_shell: bool = False) -> str:
    """TOKENS in ssh_config(5)."""
    tokens = {"%h": target.host, "%p": str(target.port), "%r": target.user, "%d": str(Path.home()), "%%": "%"}

    def value(token: re.Match[str]) -> str:
        if token[0] not in tokens:
            raise SrteError(f"an SSH option has a % token that cannot be honoured. We know {', '.join(tokens)}.")
        if for_shell and not re.fullmatch(r"[\w.:@%/][\w.:@%/-]*", tokens[token[0]]):
            raise SrteError(f"{tokens[token[0]]!r} is not safe to hand to ProxyCommand's shell as {token[0]}.")
        return tokens[token[0]]

    return re.sub(r"%.?", value, text)
