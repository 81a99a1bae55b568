"""A stand-in for the Junos command line."""

import re
from copy import deepcopy

from tests.support.standins.router import Rejected, StandIn, command
from tests.support.standins.syntax import Paths

_NAME = r"[\w.-]{1,64}"
_NUMBER = r"(?P<value>\d+)"
_ADDRESS = r"(?P<value>[\da-f:.]+)"
_SPRING = "protocols source-packet-routing"
_LIST = f"{_SPRING} segment-list {_NAME}"
_PATH = f"{_SPRING} source-routing-path {_NAME}"
_TEMPLATE = f"{_SPRING} source-routing-path-template {_NAME}"
_PROFILE = f"{_SPRING} compute-profile {_NAME}"
_MEMBER = f"(?:{_PATH}|{_TEMPLATE}) (?:primary|secondary) {_NAME}"
_TUNNEL = f"routing-options dynamic-tunnels {_NAME} spring-te"
_BFD = f"(?:{_TEMPLATE}|{_PATH} (?:primary|secondary) {_NAME}) bfd-liveness-detection"
_TERM = f"policy-options policy-statement {_NAME} term {_NAME}"
_SESSION = rf"protocols bgp(?: group {_NAME}(?: neighbor [\da-f:.]+)?)?"

# What a line refers to, and the statement that must then exist.
_REFERENCES = {
    f"{_PATH} (?:primary|secondary) ({_NAME})": f"{_SPRING} segment-list {{}}",
    f"{_MEMBER} compute ({_NAME})": f"{_SPRING} compute-profile {{}}",
    f"{_PROFILE} compute-segment-list ({_NAME})": f"{_SPRING} segment-list {{}}",
    f"{_TUNNEL} source-routing-path-template ({_NAME}) .+": f"{_SPRING} source-routing-path-template {{}}",
    f"{_TERM} then source-routing-path-template ({_NAME})": f"{_SPRING} source-routing-path-template {{}}",
    f"{_SPRING} source-routing-path-template-map policy ({_NAME})": "policy-options policy-statement {}",
}


class Junos(StandIn):
    syntax = Paths(
        f"{_SPRING} srv6",
        f"{_SPRING} (?:sr-preference|maximum-segment-list-depth) {_NUMBER}",
        f"{_LIST}(?: srv6| auto-translate| inherit-label-nexthops| {_NAME})?",
        f"{_LIST} {_NAME} label {_NUMBER}",
        f"{_LIST} {_NAME} (?:srv6-sid|micro-srv6-sid|ip-address) {_ADDRESS}",
        f"{_LIST} {_NAME} (?:strict|loose|label-type node)",
        f"{_PROFILE}(?: admin-group (?:include-any|include-all|exclude) {_NAME})?",
        f"{_PROFILE} metric-type (?:igp|te|delay(?: minimum| average)?)",
        f"{_PROFILE} (?:maximum-segment-list-depth|algorithm|bound-metric (?:igp|te|delay)) {_NUMBER}",
        f"{_PROFILE} compute-segment-list (?P<value>{_NAME})",
        f"{_MEMBER}(?: compute(?: {_NAME})?)?",
        f"(?:{_SPRING}|{_PATH}|{_TEMPLATE}) lsp-external-controller pccd",
        f"{_PATH}(?: srv6)?",
        f"{_PATH} (?:to|from) {_ADDRESS}",
        f"{_PATH} (?:color|binding-sid|sr-preference|metric|primary {_NAME} weight) {_NUMBER}",
        f"{_TEMPLATE}(?: srv6)?",
        f"{_TEMPLATE} sr-preference {_NUMBER}",
        f"{_BFD} sbfd(?: apply-macro {_NAME})?",
        f"{_BFD} (?:minimum-interval|multiplier|sbfd remote-discriminator) {_NUMBER}",
        f"{_SPRING} source-routing-path-template-map policy {_NAME}",
        f"{_TERM}(?: from source-routing-path| then accept)?",
        f"{_TERM} from source-routing-path tunnel-source (?P<value>bgp|pcep)",
        f"{_TERM} from source-routing-path (?:color|route-distinguisher) {_NUMBER}",
        f"{_TERM} from source-routing-path dest {_ADDRESS}",
        f"{_TERM} then source-routing-path-template (?P<value>{_NAME})",
        f"{_TERM} then next (?P<value>policy|term)",
        r"protocols mpls label-range static-label-range \d+ (?P<value>\d+)",
        f"protocols mpls admin-groups {_NAME} {_NUMBER}",
        f"protocols pcep pce {_NAME} destination-ipv4-address {_ADDRESS}",
        rf"{_TUNNEL} (?:source-routing-path-template {_NAME} color \d+|destination-networks [\da-f:./]+)",
        f"{_SESSION}(?: family inet6? (?:unicast|segment-routing-te))?",
    )
    user = "admin"
    compares_clean_as = ""
    banner = "--- JUNOS 24.4R1"
    complaint = "error: {}"
    warning = "warning: this may interrupt traffic"
    question = "This may interrupt traffic. Continue? [yes,no] (no) "
    more = "---(more)---"
    locked = "configuration database locked by:\n  other terminal pts/1 (pid 4711)"

    def prompt(self, session):
        if session.candidate is None:
            return f"\n{self.user}@{self.name}> "
        reminder = "# commit confirmed will be rolled back in 1 minute\n" if self.awaiting_confirmation else ""
        return f"\n{reminder}[edit]\n{self.user}@{self.name}# "

    def check(self, configuration):
        lines = self.syntax.lines(configuration)
        defined = {" ".join(line.split()[:words]) for line in lines for words in (3, 4)}
        computed = {line.removesuffix(" compute") for line in lines if line.endswith(" compute")}  # these name no list
        lines = [line for line in lines if line not in computed]
        for pattern, statement in _REFERENCES.items():
            for match in filter(None, map(re.compile(pattern).fullmatch, lines)):
                if statement.format(match[1]) not in defined:
                    raise Rejected(f"{match[1]} is referenced but not defined\nerror: configuration check-out failed")

    @command(r"set cli screen-(width|length) (\d+)", configuring=False)
    def screen(self, session, what, size):
        session.paging = session.paging and what != "length"
        return f"Screen {what} set to {size}"

    @command("set cli complete-on-space off", configuring=False)
    def completion(self, session):
        return "Disabling complete-on-space"

    @command(r"show configuration (.+) \| display set", configuring=False)
    @command(r"run show configuration (.+) \| display set", configuring=True)
    def show_part(self, session, part):
        return "\n".join(line for line in self.show().splitlines() if f"{line} ".startswith(f"set {part} "))

    @command(r"show configuration \| display set", configuring=False)
    @command(r"run show configuration \| display set", configuring=True)
    def show_all(self, session):
        return self.show()

    @command("configure exclusive", configuring=False)
    def configure(self, session):
        self.enter(session)
        return "warning: uncommitted changes will be discarded on exit\nEntering configuration mode"

    @command(r"show \| compare", configuring=True)
    def compare(self, session):
        return "[edit]\n+  (changes)" if self.dirty(session) else self.compares_clean_as

    @command("rollback ([01])", configuring=True)
    def load_earlier(self, session, number):
        session.candidate = deepcopy(self.history[-1] if number == "1" else self.running)
        return "load complete"

    @command("commit check", configuring=True)
    def commit_check(self, session):
        self.check(session.candidate)
        self.confirm()
        return "configuration check succeeds"

    @command(r"commit(?: confirmed (\d+))?", configuring=True)
    def commit_candidate(self, session, minutes):
        self.check(session.candidate)
        self.confirm()  # even a confirmed commit confirms the one before
        self.commit(session, minutes and 60 * int(minutes))
        notice = f"commit confirmed will be automatically rolled back in {minutes} minutes unless confirmed\n"
        return f"{notice if minutes else ''}commit complete"

    @command("exit configuration-mode", configuring=True)
    def exit(self, session):
        if self.dirty(session):
            session.asked = lambda answer: self.leave(session) if answer == "yes" else ""
            return "Discard uncommitted changes? [yes,no] (yes) "
        self.leave(session)
        return "Exiting configuration mode"


STANDIN = Junos
