"""Takes out of a terminal's log what is not configuration: prompts, pagers, timestamps and other commands' output."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...model.errors import SrteError
from ...model.problem import listing
from .limits import MAX_LINE_LENGTH, Line

_PAGER = re.compile(
    r"(?:^ {1,2})?(?:-{2,4} ?\(?more(?: \d+%)?\)? ?-{2,4}"
    r"|Press any key to continue \(Q to quit\)"
    r"|Press Q to quit, Enter to print next line or any other key to print next page\.)"
    r"(?:(?: *+(?:[\b\r]|\x1b\[[0-9;]*[A-Za-z]|\[\d+D))++| ?)",  # the router then wipes it off the screen
    re.IGNORECASE,
)
_ESCAPE = re.compile(r"\x1b(?:\[[0-9;?]*[A-Za-z]|\][^\x07\x1b]*\x07|[=>])|[\x00\x07\x0c]")
_SUSPECT = re.compile(r"[\x00\x07\x08\x0c\r\x1b]|-- ?\(?[Mm]ore|Press ")
_TIME = r"\d\d:\d\d:\d\d(?:[.,:]\d+)?"
_LOGGED_AT = re.compile(rf"(?:\[[\w ,./-]{{0,24}}{_TIME}[\w +:-]{{0,12}}\]|(?:[\d/-]{{8,10}}[ T])?{_TIME}Z?:?) ?")
_CHATTER = re.compile(
    rf"(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) \w{{3}} +\d+ {_TIME}"  # IOS XR answers each command with the time
    r"|(?:RP|LC)/\S+:\w{3} +\d+ "  # and prints its log between the lines
    r"|Building configuration|Current configuration|=~=~=~|Script (?:started|done) on |```|~~~"
)
_ROLE = re.compile(r"\{(?:master|backup|primary|secondary)(?::\w+)?\}")  # of the Junos engine, above the prompt
_HOST = r"\w[\w.-]*+"
_PROMPTS = re.compile(
    rf"(?:(?:RP|LC)/[\w/]+:|[*!]?[A-D]:)?(?:[\w.-]++@)?(?P<host>{_HOST})(?:\([\w-]+\))?[#>]"  # all but VRP's
    rf"|<(?P<vrp>{_HOST})>|\[[~*][^\[\]]+\]"
)
_PLACE = re.compile(r"[!*]*(?:\(\w\w\))?\[(?:edit|(?:ex|gl|pr|ro):|/|\])")  # in the hierarchy, on Junos and SR OS
_SHOWS = re.compile(r"(?:(?:do|run|/?admin) +)?/?(?:sh(?:ow?)?|dis(?:p\w*)?)\b *")
_CONFIGURATION = re.compile(r"run|conf(?!\w* +(?:commit|fail|hist|rollb|sess))|cu|sa|this|start|tech|diag")
_JUNOS_EDITING = re.compile(r"[\w.-]+@[\w.-]+#")
_PRINTS = re.compile(r"(?:/?admin|info|more|cat|file show|request support|write t\w*)\b")
_LIKE_SR_POLICY = re.compile(r" *(?:segment-routing|(?:set protocols )?source-packet-routing|/configure)\b")
_ACTS = re.compile(r"(?:ping|traceroute|tracert|monitor|request|tools|clear|dir|run|do)\b")


def configuration_lines(text: str, notes: list[str]) -> list[Line]:
    """What was shown of the configuration and what was typed. A command that shows it stays, as it tells which part."""
    exchanges = list(_exchanges(text))
    if len(hosts := sorted({each.host for each in exchanges if each.prints_configuration and each.host})) > 1:
        raise SrteError(f"it shows the configurations of {listing(hosts)}.\n  Save each router's in a file of its own.")
    latest = {each.command: each for each in exchanges if each.output}
    kept: list[Line] = []
    for each in exchanges:
        shows = _SHOWS.match(each.command)
        if not each.prints_configuration:
            is_typed = not (shows or _ACTS.match(each.command))
            kept += [(each.number, each.command)] if is_typed and each.command else []
            kept += (line for line in each.output if is_typed or _PLACE.match(line[1]))
            if not is_typed and any(_LIKE_SR_POLICY.match(line) for _, line in each.output):
                notes.append(f"the output of {each.command} is passed over: it is not the configuration in force")
        elif each.output and latest[each.command] is not each and not each.depends_on_place:
            notes.append(f"the output of {each.command} is passed over, as a later one follows")
        else:
            kept += [(each.number, f"show {each.command[shows.end() :] if shows else ''}"), *each.output]
    return kept


def outputs(text: str) -> list[list[Line]]:
    """Each command that the log shows, with the lines that it printed."""
    return [[(each.number, each.command), *each.output] for each in _exchanges(text)]


@dataclass(slots=True)
class _Exchange:
    """A command, and the lines up to the next prompt."""

    number: int = 0
    prompt: str = ""
    host: str | None = None
    command: str = ""
    output: list[Line] = field(default_factory=list)

    @property
    def prints_configuration(self) -> bool:
        if "| compare" in self.command:
            return False
        if shows := _SHOWS.match(self.command):
            return bool(_CONFIGURATION.match(self.command, shows.end())) or self.depends_on_place
        return bool(_PRINTS.match(self.command))

    @property
    def depends_on_place(self) -> bool:
        """Whether it prints the level of the configuration that is being edited."""
        edits_junos = _JUNOS_EDITING.fullmatch(self.prompt) and self.command.startswith("show")
        return bool(edits_junos) or self.command.startswith("info") or self.command.endswith(" this")


def _exchanges(text: str) -> Iterator[_Exchange]:
    has_elements = "</" in text
    exchange = _Exchange()
    for number, line in _on_screen(text):
        if prompt := _prompt(line, has_elements):
            yield exchange
            command = " ".join(line[prompt.end() :].split())
            exchange = _Exchange(number, prompt[0], prompt["host"] or prompt["vrp"], command)
        elif not _CHATTER.match(line):
            exchange.output.append((number, line.partition("}")[2] if _ROLE.match(line) else line))
    yield exchange


def _prompt(line: str, has_elements: bool) -> re.Match[str] | None:
    if not (prompt := _PROMPTS.match(line)):
        return None
    is_element = prompt["vrp"] and has_elements and not _SHOWS.match(line, prompt.end())
    return None if is_element else prompt


def _on_screen(text: str) -> Iterator[Line]:
    """Each line as the terminal showed it in the end."""
    text = text.replace("\xa0", " ")  # web pages indent with it
    lines = text.split("\n" if "\n" in text else "\r")
    stamped = 2 * sum(bool(_LOGGED_AT.match(line)) for line in lines[:200]) > sum(map(bool, lines[:200]))
    for number, whole in enumerate(lines, 1):
        line = whole.rstrip("\r")
        if stamped and (stamp := _LOGGED_AT.match(line)):
            line = line[stamp.end() :]
        if len(line) <= MAX_LINE_LENGTH and _SUSPECT.search(line):
            line = _typed_over(_ESCAPE.sub("", _PAGER.sub("", line)).rstrip("\r").rpartition("\r")[2])
        yield number, line


def _typed_over(line: str) -> str:
    characters: list[str] = []
    for character in line:
        if character != "\b":
            characters.append(character)
        elif characters:
            characters.pop()
    return "".join(characters)
