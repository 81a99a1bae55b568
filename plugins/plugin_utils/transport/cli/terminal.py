"""How to hold a conversation with a platform's CLI, as data. Patterns are regular expressions for one line."""

from collections.abc import Mapping
from dataclasses import dataclass, field

NEVER = r"(?!)"

# A terminal acts on these as they are typed: a line ends, a word is completed, help is shown.
UNTYPABLE = r"[\x00-\x1f\x7f-\x9f\u2028\u2029?]"


@dataclass(frozen=True)
class Step:
    """A command, and how the router shows that it has carried it out.

    Without a sign, the router must print nothing but warnings and remarks. Any other words are a refusal.
    """

    command: str
    sign: str = ""  # in a line of the answer, or in the prompt after it
    answers: Mapping[str, str] = field(default_factory=dict)  # to the questions that it always raises
    cause: str = ""  # the likely reason for a refusal, with a remedy


@dataclass(frozen=True)
class ConfirmedCommit:
    start: Step  # with {} for the time
    unit: int  # in seconds
    least: int  # in units, as is `most`
    most: int
    confirm: Step
    cancel: tuple[Step, ...]  # it ends in configuration mode, with the candidate like the running configuration
    reminder: str = NEVER  # printed while the timer runs, and so never after a confirmation
    outlives_session: bool = False


@dataclass(frozen=True)
class CandidateCommands:
    commit: Step
    discard: tuple[Step, ...]  # it stays in configuration mode and keeps the lock
    check: Step | None = None
    pending: str = ""  # shows the uncommitted changes, if other users' can be among them
    explain: str = ""  # shows why a commit failed
    confirmed: ConfirmedCommit | None = None
    seconds: float = 0  # a commit is given this long, if that is more than the command timeout


@dataclass(frozen=True)
class Save:
    step: Step
    before: tuple[Step, ...] = ()  # in configuration mode, if the command does not work there
    after: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Shell:
    """A login that leads to a Unix shell."""

    prompt: str
    launch: str  # starts the CLI


@dataclass(frozen=True)
class Terminal:
    # The prompt and the login
    prompt: str  # its last line in every mode, with {name} for the part that we learn at login
    name: str  # what that part may be
    editing: str = ""  # in the prompt, in configuration mode
    wrong_prompts: Mapping[str, str] = field(default_factory=dict)  # of a CLI that we cannot use, with the reason
    shell: Shell | None = None
    prepare: tuple[Step, ...] = ()  # one without a cause is a convenience, and its refusal only a warning

    # Reading
    show: tuple[str, ...] = ()  # together they print all that the dialect reads
    show_while_editing: tuple[str, ...] = ()  # in configuration mode, if `show` does not work there
    last_shown: str = ""  # the line that ends each answer to `show`, if the platform has one
    each_shown: str = ""  # or else, what every line of such an answer starts with
    alive: tuple[Step, ...] = ()  # in any mode; refused if a part of the router is down, which `show` then leaves out

    # Changing
    enter: tuple[Step, ...] = ()  # configuration mode, exclusive if there is such
    leave: tuple[Step, ...] = ()
    candidate: CandidateCommands | None = None  # None if each line takes effect at once
    save: Save | None = None  # None if a commit survives a reboot by itself

    # What else the router prints
    rejected: str = NEVER  # a refusal, even beside the sign of success
    locked: str = NEVER  # in the answer to `enter`: somebody else is configuring
    warning: str = r"(?i)^\W*warning\b"
    remark: str = NEVER  # such as a report of progress
    noise: str = NEVER  # no part of an answer: a prompt's first line, a time stamp
    log: str = NEVER  # the start of a log message, which may land in the middle of any line
    pager: str = r"(?i)-+ ?\(?more\b[^-]*-+|Press (any key|Q to quit).*"
    question: str = r"(?i)[\[(]y(es)?[/,|]no?\b.*|\[(confirm|yes|no)\]:?$|password:$"
    decline: str = "n"
