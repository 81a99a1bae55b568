"""The dialogue at the terminal of SR OS, in its model-driven CLI."""

from ...transport.cli.terminal import CandidateCommands, ConfirmedCommit, Save, Step, Terminal

_CLASSIC = (
    "this is the classic CLI of SR OS, and we need the model-driven one. "
    "Set the router's configuration-mode to model-driven, and its cli-engine to md-cli"
)
_TIMER_RUNS = r"Commit confirmed - automatic rollback in"
_DISCARD = (Step("exit all"), Step("discard"))

TERMINAL = Terminal(
    prompt=r"{name}#",
    name=r"[A-D]:[^@\s]+@[^#]+",
    wrong_prompts={r"\*?[A-D]:[^@#]+#": _CLASSIC},
    prepare=(
        Step("environment command-completion space false"),
        Step("environment console width 512"),
        Step("environment more false"),
    ),
    show=tuple(
        f"/admin show configuration full-context /configure {part}"
        for part in ("bfd", "policy-options", 'router "Base"')
    ),
    each_shown=r"\s*(/configure |#)",
    enter=(Step("edit-config exclusive", r"Entering exclusive configuration mode|^[!*]*\(ex\)\["),),
    leave=(Step("exit all"), Step("quit-config")),
    candidate=CandidateCommands(
        commit=Step("commit"),
        discard=_DISCARD,
        check=Step("validate"),
        pending="compare",
        confirmed=ConfirmedCommit(
            start=Step("commit confirmed {}"),
            unit=60,
            least=1,
            most=65535,
            confirm=Step("commit confirmed accept"),
            cancel=(Step("commit confirmed cancel"), *_DISCARD),  # cancelling returns the changes to the candidate
            reminder=_TIMER_RUNS,
        ),
    ),
    save=Save(Step("/admin save", r"^Completed\.")),
    rejected=r"^\s*(MINOR|MAJOR|CRITICAL|Error):",
    locked=r"Exclusive datastore access unavailable",
    remark=r"^INFO:|^(Writing|Saving) configuration",
    noise=rf"^[!*]*(\(\w+\))?\[.*\]$|{_TIMER_RUNS}",
)
