"""A stand-in for IOS XR's command line."""

from tests.support.standins.router import Rejected, StandIn, command
from tests.support.standins.syntax import Form, Views

_METRIC = "(igp|te|hopcount|latency)"
_STAMP = "Mon Jan  5 10:00:00.000 UTC"


def _view(words, *inside):
    return Form(words, f"no {words}", *inside)


def _value(words, value=r"\d+"):
    return Form(f"{words} {value}", f"no {words}")


def _named(words, name, *inside):
    return Form(f"{words} ({name})", f"no {words} {{0}}", *inside)


def _empty_view(words):
    return _view(words, _view("(?!)"))


def _dynamic(*in_metric, more=()):
    margins = (_value(f"margin {kind}") for kind in ("absolute", "relative"))
    metric = _view("metric", _value("type", _METRIC), *margins, *in_metric)
    return _view("dynamic", _empty_view("pcep"), _empty_view("anycast-sid-inclusion"), metric, *more)


_AFFINITIES = (_view(rule, _named("name", r"\S{1,32}")) for rule in ("include-any", "include-all", "exclude-any"))
_CONSTRAINTS = (
    _view("affinity", *_AFFINITIES),
    _view("bounds", _view("cumulative", Form(rf"type {_METRIC} \d+", "no type {0}"))),
    _value("disjoint-path", r"group-id \d+ type (?:link|node|srlg|srlg-node)"),
)
_SEGMENT_RULES = _view("segments", _value("sid-algorithm"))
_OPTIONS = (
    _view(
        "srv6",
        _value("locator", r"\S+ binding-sid dynamic behavior ub6-(?:insert|encaps)-reduced"),
        _value("binding-sid dynamic behavior", r"ub6-psp-usd-(?:insert|encaps)-reduced locator \S+"),
    ),
    _value("source-address ipv4", r"[\d.]+"),
    _value("source-address ipv6", r"[\da-f:.]+"),
    _view("steering", _view("path-invalidation drop")),
    _view("bfd", _view("disable"), _value("minimum-interval"), _value("multiplier")),
)
_ON_DEMAND_COLOR = _named(
    "on-demand color",
    r"\d+",
    *_OPTIONS,
    _dynamic(more=_CONSTRAINTS),
    _view("constraints", _SEGMENT_RULES),
    _value("maximum-sid-depth"),
)
_PATH = _named(
    "preference",
    r"\d+",
    _named("explicit segment-list", r"\S+", _value("weight")),
    _dynamic(_value("sid-limit")),
    _view("constraints", *_CONSTRAINTS, _SEGMENT_RULES),
    _view("effective-metric", _value("value", rf"\d+ type {_METRIC}")),
)
_POLICY = _named(
    "policy",
    r"[\w.:-]{1,59}",
    _value("color", r"\d+ end-point (?:ipv4 [\d.]+|ipv6 [\da-f:.]+)"),
    _value("binding-sid mpls"),
    *_OPTIONS,
    _empty_view("path-protection"),
    _view("autoroute", _view("include all")),
    _view("shutdown"),
    _view("candidate-paths", _PATH),
)
_SID = Form(r"index (\d+) sid [\da-f:.]+", "no index {0}")
_ENGINEERING = _view(
    "traffic-eng",
    _view(
        "effective-metric",
        _view("admin-distance", Form(rf"metric-type {_METRIC} admin-distance \d+", "no metric-type {0}")),
    ),
    _named("segment-list", r"\S{1,128}", Form(r"index (\d+) mpls (?:label \d+|adjacency [\d.]+)", "no index {0}")),
    _view(
        "segment-lists",
        _view("srv6", _view("sid-format usid-f3216")),
        _named("segment-list", r"\S+", _view("srv6", _SID)),
    ),
    _ON_DEMAND_COLOR,
    _POLICY,
    _view("pcc", _named("pce address", r"ipv[46] \S+", _value("precedence"))),
    _view("affinity-map", Form(r"name (\S+) bit-position \d+", "no name {0}")),
)
_SRV6 = _view("srv6", _view("locators", _named("locator", r"\S+", _value("prefix", r"[\da-f:]+/\d+"))))
_NEIGHBOR = _named("neighbor", r"\S+", _named("address-family", "ipv[46] sr-policy"))


class IosXr(StandIn):
    syntax = Views(
        _view("segment-routing", _ENGINEERING, _SRV6),
        _named("router bgp", r"\d+", _view("bgp bestpath igp-metric sr-policy"), _NEIGHBOR),
        _view("sbfd", _named("remote-target", r"ipv[46] \S+", _named("remote-discriminator", r"\d+"))),
        closing="!",
    )
    complaint = "% {}"
    more = " --More-- "
    locked = "Cannot enter exclusive mode. The Configuration Namespace is locked by another agent."
    trial_ends_with_session = True

    def __init__(self):
        super().__init__()
        self._failure = ""

    def prompt(self, session):
        mode = "-".join(["config", *(line.split()[0] for line in session.views[-1:])])
        node = f"RP/0/RP0/CPU0:{self.name}"
        return f"{node}#" if session.candidate is None else f"{node[:31]}({mode})#"

    def check(self, configuration):
        taken = set()
        for *_, line in self.syntax.lines(configuration):
            if line.startswith(("color ", "binding-sid mpls ")):
                if line in taken:
                    raise Rejected(f"two policies have {line}")
                taken.add(line)

    @command(r"terminal (width|length) \d+", configuring=False)
    def terminal(self, session, what):
        session.paging = session.paging and what != "length"
        return _STAMP

    @command("show running-config")
    def show_running(self, session):
        return f"{_STAMP}\nBuilding configuration...\n!! IOS XR Configuration\nhostname pe1\n{self.show()}end"

    @command("configure exclusive", configuring=False)
    def configure(self, session):
        self.enter(session)
        return _STAMP

    @command("clear", configuring=True)
    def clear(self, session):
        self.discard(session)

    @command(r"commit(?: confirmed (\d+))?", configuring=True)
    def commit_candidate(self, session, seconds):
        if seconds and (self.awaiting_confirmation or not 30 <= int(seconds) <= 65535):
            raise Rejected("Invalid input, or a trial is running")
        confirms = self.awaiting_confirmation
        try:
            self.commit(session, seconds and int(seconds))
        except Rejected as reason:
            self._failure = f"!!% {reason}"
            raise Rejected("Failed to commit one or more configuration items.") from None
        return f"{_STAMP}\n% Confirming commit for trial session." if confirms else _STAMP

    @command("show configuration failed", configuring=True)
    def show_failure(self, session):
        return self._failure

    @command("end", configuring=True)
    def end(self, session):
        def leave(answer):
            if answer == expected:
                self.roll_back()
                self.leave(session)

        if self.awaiting_confirmation:
            expected, session.asked = "yes", leave
            return (
                "You are exiting after a 'commit confirm' with an active rollback session.\nDo you wish to exit? [no]:"
            )
        if self.dirty(session):
            expected, session.asked = "no", leave
            return "Uncommitted changes found, commit them before exiting(yes/no/cancel)? [cancel]:"
        return self.leave(session)


STANDIN = IosXr
