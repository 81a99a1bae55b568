"""A stand-in for the model-driven command line of SR OS."""

import re

from tests.support.standins.router import Rejected, StandIn, command
from tests.support.standins.syntax import Paths

_NAME, _LONG_NAME = r'"[^"]{1,32}"', r'"[^"]{1,64}"'
_NUMBER = r"(?P<value>\d+)"
_ADDRESS = r"(?P<value>[\da-f:.]+)"
_ROUTER = 'router "Base"'
_BFD = f"bfd bfd-template {_NAME}"
_MAINTENANCE = f"{_ROUTER} segment-routing maintenance-policy {_NAME}"
_LOCATOR = f"{_ROUTER} segment-routing segment-routing-v6 (?:micro-segment-)?locator {_LONG_NAME}"
_POLICIES = f"{_ROUTER} segment-routing sr-policies"
_STATIC = f"{_POLICIES} static-policy {_LONG_NAME}"
_LIST = rf"{_STATIC} segment-list \d+"
_BINDING = f"{_STATIC} segment-routing-v6 binding-sid 1 locator"
_MICRO_BINDING = f"{_STATIC} segment-routing-v6 binding-sid 1 micro-segment-locator"
_STRUCTURE = rf"{_LIST} segment \d+ behavior-and-structure"
_PCC = f"{_ROUTER} pcep pcc(?: peer [\\d.]+)?"
_ENTRY = rf"policy-options policy-statement {_LONG_NAME} entry \d+"
_SESSION = f"{_ROUTER} bgp(?: (?:group|neighbor) {_LONG_NAME})?"

# What a line refers to, and the entry that must then exist.
_REFERENCES = {
    f"{_MAINTENANCE} bfd-template (.+)": "bfd bfd-template {}",
    f"(?:{_STATIC} |{_ENTRY} action sr-)maintenance-policy (.+)": f"{_ROUTER} segment-routing maintenance-policy {{}}",
    f"{_BINDING} locator-name (.+)": f"{_ROUTER} segment-routing segment-routing-v6 locator {{}}",
    f"{_MICRO_BINDING} locator-name (.+)": f"{_ROUTER} segment-routing segment-routing-v6 micro-segment-locator {{}}",
}


class Sros(StandIn):
    syntax = Paths(
        f"{_BFD}|{_MAINTENANCE}|{_LOCATOR}|{_ENTRY}|{_STATIC}(?: segment-routing-v6)?|{_LIST}(?: segment \\d+)?",
        f"(?:{_MAINTENANCE}|{_LOCATOR}|{_POLICIES}|{_STATIC}|{_LIST}|{_PCC}) admin-state (?P<value>enable|disable)",
        f"{_BFD} (?:multiplier|receive-interval|transmit-interval) {_NUMBER}",
        f"{_BFD} type (?P<value>cpm-np|fp)",
        f"{_MAINTENANCE} bfd-liveness (?P<value>true|false)",
        f"{_MAINTENANCE} mode (?P<value>none|ecmp-protected|linear)",
        f"{_MAINTENANCE} (?:threshold|revert-timer) {_NUMBER}",
        f"(?:{_MAINTENANCE} bfd-template|{_STATIC} maintenance-policy) (?P<value>{_NAME})",
        rf"{_ENTRY} from family (?P<value>\[sr-policy-ipv[46]\])",
        f"{_ENTRY} action action-type (?P<value>accept|reject|next-entry|next-policy)",
        f"{_ENTRY} action sr-maintenance-policy (?P<value>{_NAME})",
        f"(?:{_ENTRY} from|{_STATIC}) color {_NUMBER}",
        f"(?:{_ENTRY} from|{_STATIC}) endpoint {_ADDRESS}",
        f"{_STATIC} (?:preference|binding-sid|distinguisher) {_NUMBER}",
        rf"{_STATIC} head-end (?P<value>local|[\d.]+)",
        f"{_STATIC} type (?P<value>sr-mpls|srv6)",
        f"{_STATIC} pce-report (?P<value>true|false)",
        f"(?:{_BINDING}|{_MICRO_BINDING}) locator-name (?P<value>{_LONG_NAME})",
        f"{_MICRO_BINDING} function (?P<value>end-b6-encaps-red-next-csid)",
        f"{_STRUCTURE} behavior (?P<value>end(?:-x|-t|-b6-encaps|-b6-encaps-red)?-next-csid)",
        f"{_STRUCTURE} (?:block|node|function)-length {_NUMBER}",
        f"{_BINDING} function (?P<value>end-b6-encaps-red)",
        rf"{_LIST} (?:weight|segment \d+ mpls-label) {_NUMBER}",
        rf"{_LIST} segment \d+ srv6-sid {_ADDRESS}",
        f"(?:{_POLICIES} reserved-label-block|{_SESSION} group) (?P<value>{_LONG_NAME})",
        f"{_ROUTER} mpls-labels reserved-label-block {_LONG_NAME} (?:start|end)-label {_NUMBER}",
        rf"{_ROUTER} bfd seamless-bfd peer [\da-f:.]+ discriminator {_NUMBER}",
        f"{_SESSION} family [a-z46-]+ (?P<value>true|false)",
        rf"{_SESSION} import policy (?P<value>\[.+\])",
        prefix="/configure ",
        removal="delete /configure (.+)",
    )
    complaint = "MINOR: MGMT_CORE #2201: {}"
    warning = "WARNING: CLI #2000: This may interrupt traffic"
    question = "This may interrupt traffic. Continue? [y,n] "
    more = "Press Q to quit, Enter to print next line or any other key to print next page."
    locked = "Exclusive datastore access unavailable - model-driven interface editing global candidate"
    trial_ends_with_session = True

    def prompt(self, session):
        mode = "" if session.candidate is None else "*(ex)" if self.dirty(session) else "(ex)"
        reminder = "\nINFO: CLI #2090: Commit confirmed - automatic rollback in 9 minutes\n"
        return f"{reminder * self.awaiting_confirmation}\n{mode}[/]\nA:admin@{self.name}# "

    def check(self, configuration):
        for pattern, entry in _REFERENCES.items():
            for match in filter(None, map(re.compile(pattern).fullmatch, self.syntax.lines(configuration))):
                if entry.format(match[1]) not in configuration:
                    raise Rejected(f"Entry does not exist - {entry.format(match[1])}")

    @command(r"(?://)?environment (.+)")
    def environment(self, session, setting):
        session.paging = session.paging and setting != "more false"

    @command("/admin show configuration full-context (/configure .+)")
    def show_part(self, session, part):
        lines = (line for line in self.show().splitlines() if line.startswith(f"{part} "))
        return "\n".join(
            f"    {line} {{ }}" if re.fullmatch(f"/configure {_BFD}", line) else f"    {line}" for line in lines
        )

    @command("edit-config exclusive", configuring=False)
    def edit_config(self, session):
        self.enter(session)
        return "INFO: CLI #2060: Entering exclusive configuration mode"

    @command("exit all")
    def to_the_root(self, session):
        session.views.clear()

    @command("compare", configuring=True)
    def compare(self, session):
        return "+   (changes)" if self.dirty(session) else ""

    @command("validate", configuring=True)
    def validate(self, session):
        self.check(session.candidate)

    @command("discard", configuring=True)
    def discard_changes(self, session):
        self.discard(session)

    @command(r"commit(?: confirmed (\d+))?", configuring=True)
    def commit_candidate(self, session, minutes):
        if self.awaiting_confirmation:
            raise Rejected("Commit confirmed in progress")
        self.commit(session, minutes and 60 * int(minutes))

    @command("commit confirmed (accept|cancel)", configuring=True)
    def decide(self, session, decision):
        if not self.awaiting_confirmation:
            raise Rejected("No commit confirmed in progress")
        if decision == "accept":
            self.confirm()
            return "INFO: CLI #2092: Commit confirmed - accepted - automatic rollback canceled"
        changes = session.candidate
        self.roll_back()
        session.candidate = changes
        return "INFO: CLI #2096: Commit confirmed - canceled - automatic rollback of changes"

    @command("/admin save")
    def admin_save(self, session):
        self.save()
        return "Writing configuration to cf3:/config.cfg\nSaving configuration ... OK\nCompleted."

    @command("quit-config", configuring=True)
    def quit_config(self, session):
        if self.dirty(session):
            session.asked = lambda answer: self.leave(session) if answer == "y" else ""
            return "Discard uncommitted changes? [y,n] "
        self.roll_back()
        self.leave(session)
        return "INFO: CLI #2064: Exiting exclusive configuration mode"


STANDIN = Sros
