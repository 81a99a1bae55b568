"""What the platforms' tests do to one router, without the rollout around it."""

from contextlib import closing

import pytest

from plugins.plugin_utils.device.session import open_session, read_with_prerequisites
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.rollout.stages import stages_of, without
from tests.support.parsing import imported, missing_in
from tests.support.vendors import bodies, fit, from_recovered


def deploy(device, headend):
    """Make the router hold what the headend needs and nothing else of ours, and read that back."""
    dialect = device.dialect
    with closing(open_session(device.target, dialect)) as session:
        running = dialect.parse(session.read()).objects
        stages = stages_of("pe1", running, dialect.from_model(headend), adopt=False)
        after = without(stages.altered, stages.surplus)
        session.edit(dialect.diff(running, after))
        session.commit()
        assert bodies(dialect.parse(session.read()).objects) == bodies(after)


def adopt(device, like):
    """Deploy what is recovered from the router, which must need adopting. Returns the objects that it removed."""
    dialect = device.dialect
    with closing(open_session(device.target, dialect)) as session:
        text = read_with_prerequisites(session)
        headend, gaps = fit(from_recovered(imported(dialect, text), like))
        assert [gap for gap in gaps if not gap.caution] == []
        running, wanted = dialect.parse(text).objects, dialect.from_model(headend)
        with pytest.raises(SrteError, match="in the way"):
            stages_of("pe1", running, wanted, adopt=False)
        after = stages_of("pe1", running, wanted, adopt=True).altered
        session.edit(dialect.diff(running, after))
        session.commit()
        assert bodies(dialect.parse(session.read()).objects) == bodies(after)
    return sorted(str(ref) for ref in running if ref not in after)


def lacking(device, headend):
    """As verify reads it."""
    with closing(open_session(device.target, device.dialect)) as session:
        return missing_in(device.dialect, read_with_prerequisites(session), headend)


def check_trial(device, headend):
    """A commit with a timer is undone by cancelling it, and stays when it is confirmed."""
    dialect, before = device.dialect, device.objects()
    wanted = dialect.from_model(headend)
    for confirmed in (False, True):
        with closing(open_session(device.target, dialect)) as session:
            session.edit(dialect.diff(before, wanted))
            session.commit(confirm_within=600)
            session.commit() if confirmed else session.cancel_commit()
        assert bodies(device.objects()) == bodies(wanted if confirmed else before)
