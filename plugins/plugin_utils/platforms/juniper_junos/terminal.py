"""The dialogue at the terminal of Junos."""

from ...transport.cli.terminal import CandidateCommands, ConfirmedCommit, Shell, Step, Terminal

_SHOW = tuple(
    f"show configuration {part} | display set"
    for part in (
        "protocols source-packet-routing",
        "policy-options",  # all of it, as any policy statement may name a template of ours
        "protocols bgp",
        "protocols mpls label-range",
        "protocols mpls admin-groups",
        "protocols pcep",
        "routing-options admin-groups-extended",
        "routing-options dynamic-tunnels",
    )
)
_SET_CLI = "The account's login class must allow `set cli`: see its deny-commands and allow-commands."
_COMMITTED, _LOADED = r"^commit complete", r"^load complete"
_COMMIT = Step("commit", _COMMITTED)

TERMINAL = Terminal(
    prompt=r"{name}[>#]",
    name=r"[^\s>#]+",
    editing=r"#$",
    shell=Shell(r"root@\S*:\S* ?[#%]|\S*[%$]", "cli"),
    prepare=(
        Step("set cli screen-width 511", "Screen width set to", cause=_SET_CLI),
        Step("set cli complete-on-space off", "Disabling complete-on-space", cause=_SET_CLI),
        Step("set cli screen-length 0", "Screen length set to", cause=_SET_CLI),
    ),
    show=_SHOW,
    show_while_editing=tuple(f"run {command}" for command in _SHOW),
    each_shown=r"(set|deactivate|protect) |##",
    enter=(Step("configure exclusive", r"^Entering configuration mode"),),
    leave=(Step("exit configuration-mode", r"^Exiting configuration mode"),),
    candidate=CandidateCommands(
        commit=_COMMIT,
        discard=(Step("rollback 0", _LOADED),),
        check=Step("commit check", r"^configuration check succeeds"),
        pending="show | compare",
        confirmed=ConfirmedCommit(
            start=Step("commit confirmed {}", _COMMITTED),
            unit=60,
            least=1,
            most=65535,
            confirm=_COMMIT,
            cancel=(Step("rollback 1", _LOADED), _COMMIT),
            outlives_session=True,
        ),
        seconds=60,
    ),
    rejected=r"(?i)^\s*(error:|syntax error|unknown command|missing |invalid |value .* not within|permission denied)",
    locked=r"configuration database (locked|modified)",
    noise=(
        r"^((\{[\w:-]+\})?(\[edit.*\])?|# commit confirmed .*|warning: uncommitted changes will be .*"
        r"|[A-Z][a-z]{2} +\d+ [\d:]{8})$"
    ),
)
