"""The dialogue with vtysh."""

from ...transport.cli.terminal import Save, Shell, Step, Terminal

_EDITING = r"\)#$"

TERMINAL = Terminal(
    prompt=r"{name}(?:\([\w-]+\))?#",
    name=r"[\w.-]+",
    editing=_EDITING,
    # A shell's prompt may look like vtysh's, so the command is typed at both. With exec, no line can reach the shell
    # if vtysh ends.
    shell=Shell(r".*[$#%>]", "exec vtysh"),
    wrong_prompts={r"[\w.-]+>": "vtysh lets this account only look. Put it in the group frrvty"},
    prepare=(Step("terminal length 0"),),
    show=("show running-config pathd",),
    show_while_editing=("do show running-config pathd",),
    last_shown=r"^end$",
    alive=(Step("do show sr-te policy", r"No SR Policies|Endpoint"),),
    enter=(Step("configure terminal", _EDITING),),
    leave=(Step("end", r"[^)]#$"),),
    save=Save(Step("do write memory", r"^Integrated configuration saved to |^Configuration saved to .*pathd")),
    rejected=r"^%|^pathd is not running",
    locked=r"(?i)configuration is locked",
)
