"""How to hold a conversation with a platform's CLI, as data. Patterns are regular expressions for one line."""

from collections.abc import Mapping
from dataclasses import dataclass, field

NEVER = r"(?!)"

# A terminal acts on these as they are typed: a line ends, a word is completed, help is shown.
UNTYPABLE = r"[\x00-\x1f\x7f-\x9f\u2028\u2029?]"


@dataclass(frozen=True)
class ConfirmedCommit:
    start: str  # with {} for the time
    unit: int  # in seconds
    least: int  # in units, as is `most`
    most: int
    confirm: tuple[str, ...]
    cancel: tuple[str, ...]  # it ends in configuration mode, with the candidate like the running configuration


@dataclass(frozen=True)
class CandidateCommands:
    commit: str
    discard: tuple[str, ...]  # it stays in configuration mode and keeps the lock
    check: str = ""
    pending: str = ""  # shows the uncommitted changes, if other users' can be among them
    explain: str = ""  # shows why a commit failed
    confirmed: ConfirmedCommit | None = None


@dataclass(frozen=True)
class Save:
    command: str
    sign: str
    before: tuple[str, ...] = ()  # in configuration mode, if the command does not work there
    after: tuple[str, ...] = ()


@dataclass(frozen=True)
class Terminal:
    device_type: str  # netmiko's; its driver answers the login dialogue and turns paging off
    prompt: str  # the whole of the prompt's last line, in every mode
    rejected: str  # searched for in each line of an answer
    show: tuple[str, ...]  # together they print all that the dialect reads
    enter: tuple[str, ...]  # configuration mode, exclusive if there is such
    leave: tuple[str, ...]
    show_while_editing: tuple[str, ...] = ()  # in configuration mode, if `show` does not work there
    candidate: CandidateCommands | None = None  # None if each line takes effect at once
    save: Save | None = None  # None if a commit survives a reboot by itself
    launch: str = ""  # starts the CLI from a login shell; its answer is ignored, as the login may have led there
    prepare: tuple[str, ...] = ()  # after netmiko's own preparation
    last_shown: str = ""  # the line that ends each answer to `show`, if the platform has one
    alive: tuple[str, ...] = ()  # in any mode; rejected if a part of the router is down, which `show` then leaves out
    locked: str = NEVER  # in the answer to `enter`: somebody else is configuring
    noise: str = NEVER  # lines that mean nothing, even if they look rejected: a prompt's first line, a time stamp
    warning: str = r"(?i)^\W*warning\b"
    pager: str = r"(?i)-+ ?\(?more\b[^-]*-+|Press (any key|Q to quit).*"
    question: str = r"(?i)[\[(]y(es)?[/,|]no?\b.*|\[(confirm|yes|no)\]:? ?$|password: ?$"
    decline: str = "n"
    answers: Mapping[str, str] = field(default_factory=dict)  # to the questions that our own commands always raise
