"""Where a router is and how to log in, read from the usual Ansible variables."""

import getpass
import math
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path
from urllib.parse import urlsplit

from ...model.errors import SrteError
from .options import Option, from_arguments, from_file, words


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


def _spellings(*names: str) -> tuple[str, ...]:
    """As in Ansible, a connection plugin's own spelling wins over the general one."""
    plugins = ("netconf_", "libssh_", "paramiko_", "ssh_", "")
    return tuple(f"ansible_{plugin}{name}" for plugin in plugins for name in names)


_SETTINGS = {
    "host": _spellings("host"),
    "port": _spellings("port"),
    "user": _spellings("user"),
    "password": _spellings("password", "pass"),
    "key_file": _spellings("private_key_file"),
    "private_key": ("ansible_ssh_private_key", "ansible_private_key"),
    "passphrase": ("ansible_ssh_private_key_passphrase", "ansible_private_key_passphrase"),
    "timeout": ("ansible_connect_timeout", *_spellings("timeout")),
    "command_timeout": ("ansible_command_timeout",),
    "host_key_checking": _spellings("host_key_checking"),
    "host_key_auto_add": ("ansible_host_key_auto_add", "ansible_paramiko_host_key_auto_add"),
    "proxy_command": _spellings("proxy_command"),
    "ssh_config": ("ansible_netconf_ssh_config", "ansible_libssh_config_file"),
}
_ARGUMENTS = ("ansible_ssh_args", "ansible_ssh_common_args", "ansible_ssh_extra_args")
_REFUSED = (
    "ansible_ssh_pkcs11_provider",
    "ansible_libssh_hostkeys",
    "ansible_libssh_key_exchange_algorithms",
    "ansible_libssh_publickey_algorithms",
)
VARIABLES: tuple[str, ...] = (*(name for names in _SETTINGS.values() for name in names), *_ARGUMENTS, *_REFUSED)
"""Every variable that `target_from` reads."""

_SWITCH = dict.fromkeys(("yes", "true", "on", "y", "t", "1"), True) | dict.fromkeys(
    ("no", "false", "off", "n", "f", "0"), False
)
_MOST_JUMPS = 8


def target_from(name: str, variables: Mapping[str, object], default_port: int) -> Target:
    """Raises SrteError for a value that is wrong and for a setting that cannot be honoured."""
    try:
        return _target(name, _Variables(variables), default_port)
    except SrteError as error:
        raise SrteError(f"{name}: {error}") from None


@dataclass(frozen=True)
class _Value:
    """A setting with the name that it was given under, for error messages."""

    place: str
    text: str = field(repr=False)

    def switch(self) -> bool:
        if self.text.lower() not in _SWITCH:
            raise SrteError(f"{self.place} is {self.text!r}; it must be true or false.")
        return _SWITCH[self.text.lower()]

    def integer(self, lowest: int, highest: int) -> int:
        if not (self.text.isdecimal() and lowest <= int(self.text) <= highest):
            raise SrteError(f"{self.place} is {self.text!r}; it must be a number from {lowest} to {highest}.")
        return int(self.text)

    def seconds(self) -> float:
        if not (re.fullmatch(r"\d+(\.\d+)?", self.text) and 0 < float(self.text) < math.inf):
            raise SrteError(f"{self.place} is {self.text!r}; it must be a number of seconds above zero.")
        return float(self.text)


class _Variables:
    def __init__(self, variables: Mapping[str, object]) -> None:
        self.given = {name: str(value) for name in VARIABLES if (value := variables.get(name)) not in (None, "")}

    def get(self, setting: str) -> _Value | None:
        return next((_Value(name, self.given[name]) for name in _SETTINGS[setting] if name in self.given), None)

    def text(self, setting: str) -> str | None:
        value = self.get(setting)
        return value.text if value else None

    def options(self) -> list[Option]:
        """The variables that mean the same as an ssh option, and then the ssh command line."""
        for name in _REFUSED:
            if name in self.given:
                raise SrteError(f"{name} cannot be honoured. Remove it for this host.")
        options = []
        if (checking := self.get("host_key_checking")) and not checking.switch():
            options.append(("stricthostkeychecking", "no"))
        if (auto_add := self.get("host_key_auto_add")) and auto_add.switch():
            options.append(("stricthostkeychecking", "accept-new"))
        if command := self.text("proxy_command"):
            options.append(("proxycommand", command))
        if (config := self.text("ssh_config")) and _SWITCH.get(config.lower(), True):
            options.append(("configfile", "~/.ssh/config" if config.lower() in _SWITCH else shlex.quote(config)))
        for name in _ARGUMENTS:
            options += from_arguments(self.given.get(name, ""), name)
        return options


def _target(name: str, variables: _Variables, default_port: int) -> Target:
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
        command_timeout=command_timeout.seconds() if command_timeout else Target.command_timeout,
    )
    options = variables.options()
    if port:
        options.insert(0, ("port", str(port.integer(1, 65535))))
    if timeout:
        options.insert(0, ("connecttimeout", f"{timeout.seconds():f}"))
    if user := variables.text("user"):
        options.insert(0, ("user", shlex.quote(user)))
    return _configured(base, _Options(options, base.host), jumps=0)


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

    def get(self, keyword: str) -> _Value | None:
        words = self.words(keyword)
        return _Value(f"the SSH option {keyword}", words[0]) if words else None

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
    methods = tuple(name for name in preferred if name in _METHODS and options.switch(_METHODS[name], True))
    if not methods:
        raise SrteError(f"the SSH options leave no way to log in. We can use {', '.join(_METHODS)}.")
    agent = options.text("identityagent", "SSH_AUTH_SOCK")
    return replace(
        target,
        key_files=tuple(dict.fromkeys((*target.key_files, *_paths(key_files, target)))),
        methods=methods,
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
