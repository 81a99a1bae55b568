"""The dialogue at IOS XR's terminal."""

from ...transport.cli.terminal import CandidateCommands, ConfirmedCommit, Step, Terminal

_EDITING, _NOT_EDITING = r"\)#$", r"[^)]#$"
_ENTER = Step("configure exclusive", _EDITING)

TERMINAL = Terminal(
    prompt=r"{name}(?:\([^()]*\))?#",
    name=r"[^\s#()]+",
    editing=_EDITING,
    prepare=(Step("terminal width 511"), Step("terminal length 0")),
    show=("show running-config",),
    last_shown=r"^end$",
    enter=(_ENTER,),
    leave=(Step("end", _NOT_EDITING),),
    candidate=CandidateCommands(
        commit=Step("commit"),
        discard=(Step("clear"),),
        explain="show configuration failed",
        confirmed=ConfirmedCommit(
            start=Step("commit confirmed {}"),
            unit=1,
            least=30,
            most=65535,
            confirm=Step("commit", "Confirming commit for trial session"),
            # Leaving configuration mode is what rolls an unconfirmed commit back.
            cancel=(Step("end", _NOT_EDITING, {r"^Do you wish to exit\?": "yes"}), _ENTER),
        ),
    ),
    rejected=r"^\s*%(?! ?Confirming commit)",
    locked=r"(?i)cannot enter exclusive mode|locked by another",
    remark=r"^% ?Confirming commit",
    noise=r"^(Mon|Tue|Wed|Thu|Fri|Sat|Sun) \w{3} +\d+ [\d:.]+ \S+$|^Building configuration",
    log=r"(RP|LC)/\w+/\w+/CPU\d+:(\d{4} )?\w{3} +\d+ [\d:.]+.*%\w+-",
    decline="no",
)
