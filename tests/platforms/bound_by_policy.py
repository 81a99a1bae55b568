"""Shared by the tests of the platforms that bind a BGP path to its template with a routing policy."""

from contextlib import closing

import pytest
import yaml

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.rollout.session import open_session, read_with_prerequisites
from plugins.plugin_utils.rollout.stages import stages_of
from tests.support.environment import EXAMPLES
from tests.support.vendors import bodies, fit, from_recovered


def templates_example(platform, setting=""):
    text = (EXAMPLES / "templates.yml").read_text().replace("platform: reference", f"platform: {platform}")
    return f"{text}    {setting}\n"


def compiled(folder, intent):
    (file := folder / "intent.yml").write_text(intent if isinstance(intent, str) else yaml.safe_dump(intent))
    return compile_intent([file])


def refusal(folder, intent):
    """The error, from the line number on."""
    with pytest.raises(InvalidIntent) as caught:
        compiled(folder, intent)
    return str(caught.value).removeprefix(f"{folder / 'intent.yml'}:")


def adopt(device, like):
    """Deploy what is recovered from the router, which must need adopting. Returns the objects that it removed."""
    dialect = device.dialect
    with closing(open_session(device.target, dialect)) as session:
        text = read_with_prerequisites(session)
        headend, gaps = fit(from_recovered(dialect.recover(text), like))
        assert gaps == []
        running, wanted = dialect.read(text), dialect.wanted(headend)
        with pytest.raises(SrteError, match="in the way"):
            stages_of("pe1", running, wanted, adopt=False)
        after = stages_of("pe1", running, wanted, adopt=True).altered
        session.edit(dialect.edit(running, after))
        session.commit()
        assert bodies(dialect.read(session.read())) == bodies(after)
    return sorted(str(ref) for ref in running if ref not in after)
