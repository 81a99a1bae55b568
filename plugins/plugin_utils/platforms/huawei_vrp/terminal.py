"""The dialogue at VRP's terminal."""

from ...transport.cli.terminal import CandidateCommands, ConfirmedCommit, Save, Step, Terminal

_EDITING = r"^\[[~*]"  # without either character, each line would take effect at once
_ENTER = Step("system-view", _EDITING, cause="We need two-phase validation mode, and the right to use this command.")
_RETURN = Step("return", r"^<.*>$")

TERMINAL = Terminal(
    prompt=r"<{name}>|\[[~*]?{name}[^\[\]]*\]",
    name=r"[^<>\[\]]+",
    editing=_EDITING,
    prepare=(Step("screen-length 0 temporary"),),
    show=("display current-configuration",),
    last_shown=r"^return$",
    enter=(_ENTER, Step("configuration exclusive")),
    leave=(Step("undo configuration exclusive"), _RETURN),
    candidate=CandidateCommands(
        commit=Step("commit"),
        discard=(Step("clear configuration candidate"),),
        confirmed=ConfirmedCommit(
            start=Step("commit trial {}"),
            unit=1,
            least=60,
            most=65535,
            confirm=Step("commit"),
            cancel=(Step("abort trial", answers={"The trial configuration will be rolled back": "y"}),),
            outlives_session=True,
        ),
    ),
    save=Save(
        Step("save", r"(?i)save.* successfully", {"will be written to the device|^Are you sure to continue": "y"}),
        before=(_RETURN,),
        after=(_ENTER,),
    ),
    rejected=r"^Error\b",
    locked=r"(?i)^Error\b.*\blocked\b",
    remark=r"^Info:(?!.*(?i:permi|denied|authoriz|fail|not allowed|cannot))|^Committing\.",
    log=r"[A-Z][a-z]{2} +\d+ \d{4} \d\d:\d\d:\d\d\S* .*[A-Z]/\d/\w",
)
