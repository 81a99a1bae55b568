"""A stand-in for VRP's command line in two-phase validation mode."""

from tests.support.standins.router import Rejected, StandIn, command
from tests.support.standins.syntax import Form, Views

_NAME = r"([^\s?]{1,31})"
_TIMERS = r"(?= )(?: min-tx-interval \d+)?(?: detect-multiplier \d+)?"


def _switch(words):
    return Form(f"{words} (enable|disable)", f"undo {words} {{0}}")


def _timers(start):
    undo = f"undo {start} min-tx-interval detect-multiplier"
    return Form(f"{start}{_TIMERS}", undo), Form(f"{start}{_TIMERS} backup-path", f"{undo} backup-path")


def _policy(keyword, address, in_path, *inside):
    used = Form(rf"segment-list {_NAME}(?: weight \d+)?", "undo segment-list {0}")
    return Form(
        rf"{keyword} policy {_NAME} endpoint {address} color \d+",
        f"undo {keyword} policy {{0}}",
        Form(r"binding-sid \S+", "undo binding-sid", fixed=True),
        Form(r"candidate-path preference (\d+)", "undo candidate-path preference {0}", used, *in_path),
        *_SWITCHES,
        *inside,
        fixed=True,
    )


def _segment_list(sid):
    hop = Form(rf"index (\d+) sid {sid}", "undo index {0}", fixed=True)
    return Form(f"segment-list {_NAME}", "undo segment-list {0}", hop)


_DESCRIPTION = Form(r"description [^?]{1,242}", "undo description")
_SWITCHES = (_switch("backup hot-standby"), _switch("traffic-statistics"))
_BFD = Form("bfd (seamless enable|disable)", "undo bfd {0}")
_CONSTRAINTS = (
    Form(r"affinity (include-all|include-any|exclude)((?: [^\s?]+){1,32})", "undo affinity {0}{1}"),
    Form(f"constraint-path {_NAME}", "undo constraint-path"),
    Form("metric-type (?:igp|te|delay|hop-count)", "undo metric-type"),
    Form(r"max-cumulation (igp|te|delay|hop-count) \d+", "undo max-cumulation {0}"),
)
_COMPUTATION = (
    Form("dynamic-computation-seq pcep", "undo dynamic-computation-seq"),
    Form(f"constraint-template {_NAME}", "undo constraint-template"),
)
_ON_DEMAND = Form(
    r"on-demand color (\d+)",
    "undo on-demand color {0}",
    Form(r"attribute-template \d+", "undo attribute-template"),
    Form(r"candidate-path preference (\d+)", "undo candidate-path preference {0}", *_CONSTRAINTS),
    *_COMPUTATION,
)
_MPLS = Form(
    "segment-routing",
    "undo segment-routing",
    Form(
        f"sr-te-policy seamless-bfd{_TIMERS}",
        "undo sr-te-policy seamless-bfd min-tx-interval min-rx-interval detect-multiplier",
    ),
    Form("sr-te-policy seamless-bfd enable", "undo sr-te-policy seamless-bfd enable"),
    _segment_list(r"label \d+"),
    _policy(
        "sr-te",
        r"[\d.]+",
        [Form("dynamic", "undo dynamic"), *_CONSTRAINTS],
        _switch("seamless-bfd"),
        Form(r"mtu \d+", "undo mtu"),
        Form(r"diffserv-mode pipe \w+ \w+", "undo diffserv-mode"),
        *_COMPUTATION,
    ),
    _ON_DEMAND,
)
_SRV6 = Form(
    "segment-routing ipv6",
    "undo segment-routing ipv6",
    Form(r"srv6-te-policy locator \S+", "undo srv6-te-policy locator"),
    Form("srv6-te-policy bfd seamless enable", "undo srv6-te-policy bfd seamless enable"),
    *_timers("srv6-te-policy bfd"),
    _segment_list(r"ipv6 [\da-fA-F:.]+(?: verification)?"),
    _policy(
        "srv6-te",
        r"[\da-fA-F:.]+",
        [
            Form(r"template \d+", "undo template"),
            Form(r"network-slice (\d+) data-plane", "undo network-slice {0} data-plane"),
        ],
        Form("encapsulation-mode (insert|encaps|insert-encaps)", "undo encapsulation-mode {0}"),
        _BFD,
        *_timers("bfd"),
        Form("ifit (loss|delay)-measure enable", "undo ifit {0}-measure enable"),
        Form("ifit measure-mode (?:e2e|trace)", "undo ifit measure-mode"),
        Form("ifit interval (?:2|10|30|60|300)", "undo ifit interval"),
    ),
)
_FAMILY = Form(
    "(ipv[46])-family sr-policy", "undo {0}-family sr-policy", Form(r"peer (\S+) enable", "undo peer {0} enable")
)
_DISCRIMINATOR = Form(r"destination ipv6 (\S+) remote-discriminator \d+", "undo destination ipv6 {0}")


class Vrp(StandIn):
    syntax = Views(
        Form(
            r"segment-routing policy-template (\d+)",
            "undo segment-routing policy-template {0}",
            _DESCRIPTION,
            _BFD,
            *_SWITCHES,
        ),
        Form(r"network-slice instance (\d+)", "undo network-slice instance {0}", _DESCRIPTION),
        Form(
            f"segment-routing policy constraint-path {_NAME}",
            "undo segment-routing policy constraint-path {0}",
            Form(r"index (\d+) address ipv4 [\d.]+ (?:include loose|exclude)", "undo index {0}", fixed=True),
        ),
        Form(
            f"segment-routing policy constraint-template {_NAME}",
            "undo segment-routing policy constraint-template {0}",
            *_CONSTRAINTS,
        ),
        Form(
            "pce-client",
            "undo pce-client",
            Form("capability segment-routing", "undo capability segment-routing"),
            Form(r"connect-server (\S+)", "undo connect-server {0}"),
        ),
        Form(
            "path-constraint affinity-mapping",
            "undo path-constraint affinity-mapping",
            Form(r"attribute (\S+) bit-sequence \d+", "undo attribute {0}"),
        ),
        _MPLS,
        _SRV6,
        Form("bfd", "undo bfd"),
        Form("sbfd", "undo sbfd", _DISCRIMINATOR),
        Form(r"bgp \d+", "undo bgp", _FAMILY),
        exit="quit",
        closing="#",
    )
    banner = "Info: The max number of VTY users is 21."

    def prompt(self, session):
        if session.candidate is None:
            return f"<{self.name}>"
        view = "".join(f"-{word}" for line in session.views[:2] for word in line.split()[:3])
        return f"[{'*' if self.dirty(session) else '~'}{self.name}{view}]"

    def echo(self, session, line):
        """At each 80th column it writes a space, and steps back over it."""
        start = len(self.prompt(session))
        return "".join(each + " \x1b[1D" * (not column % 80) for column, each in enumerate(line, start + 1))

    def execute(self, session, line):
        """VRP checks what a line refers to as it is typed, not at the commit."""
        said = super().execute(session, line)
        if not said and session.candidate is not None and line != "quit":
            try:
                self.check(session.candidate)
            except Rejected as rejection:
                return self.complaint.format(rejection)
        return said

    def check(self, configuration):
        lines = list(self.syntax.lines(configuration))
        defined, taken = set(lines), set()
        for view, *_, last in (line for line in lines if len(line) > 1):
            words = last.split()
            if words[0] == "binding-sid" or words[1:2] == ["policy"]:
                if (claim := (view, words[0], *words[3:]) if words[1] == "policy" else last) in taken:
                    raise Rejected(f"{last} is taken")
                taken.add(claim)
        for line in (line for line in lines if len(line) > 1):
            keyword, name, *_ = [*line[-1].split(), ""]
            needed = {
                "segment-list": (line[0], f"segment-list {name}"),
                "template": (f"segment-routing policy-template {name}",),
                "attribute-template": (f"segment-routing policy-template {name}",),
                "network-slice": (f"network-slice instance {name}",),
                "constraint-template": (f"segment-routing policy constraint-template {name}",),
                "constraint-path": (f"segment-routing policy constraint-path {name}",),
            }.get(keyword)
            if needed and needed not in defined:
                raise Rejected(f"{needed[-1]} does not exist")
            if keyword == "segment-list" and (*line[:-1], "dynamic") in defined:
                raise Rejected("a dynamic path takes no segment list")

    @command("screen-length 0 temporary", configuring=False)
    def stop_paging(self, session):
        session.paging = False
        return "Info: The configuration takes effect on the current user terminal interface only."

    @command("display current-configuration")
    def display(self, session):
        return f"#\nsysname pe1\n#\n{self.show()}return"

    @command("save", configuring=False)
    def save_to_flash(self, session):
        def answered(answer):
            if answer.lower() != "y":
                return ""
            self.save()
            return "Now saving the current configuration to the slot 1\nInfo: Save the configuration successfully."

        session.asked = answered
        return "Warning: The current configuration will be written to the device. Continue? [Y/N]:"

    @command("system-view", configuring=False)
    def system_view(self, session):
        self.discard(session)
        return "Enter system view, return user view with return command."

    @command("configuration exclusive", configuring=True)
    def lock(self, session):
        self.enter(session)

    @command("undo configuration exclusive", configuring=True)
    def unlock(self, session):
        if self.holder is session:
            self.holder = None

    @command("return", configuring=True)
    def user_view(self, session):
        if self.dirty(session):
            raise Rejected("uncommitted configurations found")
        session.candidate, session.views = None, []

    @command("clear configuration candidate", configuring=True)
    def clear(self, session):
        self.discard(session)

    @command(r"commit(?: trial (\d+))?", configuring=True)
    def commit_candidate(self, session, seconds):
        if self.holder not in (None, session):
            raise Rejected(self.locked)
        if seconds and (self.awaiting_confirmation or not 60 <= int(seconds) <= 65535):
            raise Rejected("wrong parameter, or a trial is running")
        self.commit(session, seconds and int(seconds))
        return seconds and f"Info: The system enters the trial configuration mode.\nIt reverts in {seconds} seconds."

    @command("abort trial", configuring=True)
    def abort_trial(self, session):
        if not self.awaiting_confirmation:
            raise Rejected("no trial is running")
        session.asked = lambda answer: self.roll_back() if answer.lower() == "y" else ""
        return "Warning: The trial configuration will be rolled back. Continue? [Y/N]:"


STANDIN = Vrp
