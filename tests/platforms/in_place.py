"""Shared by the tests of the platforms that write a template's attributes in place."""

import re
from contextlib import closing

from plugins.plugin_utils.rollout.session import open_session, read_with_prerequisites
from plugins.plugin_utils.rollout.stages import stages_of, without
from tests.platforms.bound_by_policy import compiled, refusal
from tests.support.vendors import bodies


def fitted(folder, intent):
    return compiled(folder, intent).headends["pe1"].headend


def squeezed(xml):
    """Without namespaces and the space between elements."""
    return re.sub(r' xmlns(:\w+)?="[^"]*"', "", re.sub(r">\s+<", "><", xml.strip()))


def check_gap(folder, intent, line, message, remedy):
    """It is an error at the line that reads `line`, and with unsupported: warn a warning in the same words."""
    number, _, error = refusal(folder, intent).partition(": ")
    assert (folder / "intent.yml").read_text().splitlines()[int(number) - 1].lstrip(" -") == line, error
    said, advised = error.splitlines()[:2]
    assert message in said and remedy in advised, error
    lenient = intent | {"headends": [each | {"unsupported": "warn"} for each in intent["headends"]]}
    assert [warning for warning in compiled(folder, lenient).warnings if message in str(warning)]


def deploy(device, headend):
    """Make the router hold what the headend needs and nothing else of ours, and read that back."""
    dialect = device.dialect
    with closing(open_session(device.target, dialect)) as session:
        running = dialect.read(session.read())
        stages = stages_of("pe1", running, dialect.wanted(headend), adopt=False)
        after = without(stages.altered, stages.surplus)
        session.edit(dialect.edit(running, after))
        session.commit()
        assert bodies(dialect.read(session.read())) == bodies(after)


def lacking(device, headend):
    """As verify reads it."""
    with closing(open_session(device.target, device.dialect)) as session:
        return device.dialect.lacks(read_with_prerequisites(session), headend)


def check_trial(device, headend):
    """A commit with a timer is undone by cancelling it, and stays when it is confirmed."""
    dialect, before = device.dialect, device.objects()
    wanted = dialect.wanted(headend)
    for confirmed in (False, True):
        with closing(open_session(device.target, dialect)) as session:
            session.edit(dialect.edit(before, wanted))
            session.commit(confirm_within=600)
            session.commit() if confirmed else session.cancel_commit()
        assert bodies(device.objects()) == bodies(wanted if confirmed else before)
