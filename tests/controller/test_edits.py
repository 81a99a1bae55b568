"""Random requests against the rules of publishing, beside a plain model of them."""

import tempfile
from contextlib import closing, suppress
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from plugins.plugin_utils.bgp.wire.rewrite import nlri_of
from plugins.plugin_utils.controller import edits
from plugins.plugin_utils.controller.errors import ControllerError
from plugins.plugin_utils.controller.settings import ControllerConfig
from plugins.plugin_utils.controller.state import State
from plugins.plugin_utils.controller.store import Store
from tests.support.controller import advertisement, identity, route

# So few colors and names that requests often clash.
advertisements = st.dictionaries(st.integers(1, 4), st.integers(1, 3), max_size=2).map(
    lambda templates: advertisement(
        *(route(color, template=template) for color, template in sorted(templates.items())), router_id="192.0.2.1"
    )
)
publishes = st.tuples(
    st.sampled_from(["publish", "begin"]),
    st.dictionaries(st.sampled_from(["pe1", "pe2", "pe3"]), advertisements, min_size=1, max_size=2),
    st.sampled_from([65000, 65000, 65001]),
)
endings = st.tuples(st.sampled_from(["confirm", "cancel"]), st.just({}), st.integers(0, 2))


def stored(state):
    return {name: routes.advertisement for name, routes in state.headends.items()}


@settings(max_examples=60)
@given(st.lists(publishes | endings, min_size=4, max_size=15))
def test_only_what_is_confirmed_remains_and_the_disk_always_agrees_with_memory(requests):
    state, confirmed, pending = State(), {}, {}
    with tempfile.TemporaryDirectory() as folder, closing(Store(Path(folder))) as store:

        def make(edit):
            store.write(edit)
            state.apply(edit)
            reread = State()
            reread.apply(store.read())
            assert stored(reread) == stored(state)
            assert vars(reread) | {"headends": None} == vars(state) | {"headends": None}
            keys = [(nlri_of(update), name) for name, each in stored(state).items() for update in each.updates]
            assert sorted(keys) == sorted(state.owners.items())

        for step, (action, wanted, number) in enumerate(requests):
            if wanted:
                wait = 600 if action == "begin" else None
                order = edits.Order(ControllerConfig(identity(asn=number)), wanted, {}, f"t{step}", wait)
                with suppress(ControllerError):
                    edit, publication = edits.publish(state, order)
                    make(edit)
                    (pending.setdefault(f"t{step}", {}) if publication.transaction else confirmed).update(wanted)
            elif pending:
                transaction = list(pending)[number % len(pending)]
                make(getattr(edits, action)(state, transaction))
                ended = pending.pop(transaction)
                confirmed |= ended if action == "confirm" else {}
            assert stored(state) == confirmed | {name: each for some in pending.values() for name, each in some.items()}

        for transaction in pending:
            make(edits.cancel(state, transaction))
        assert (stored(state), state.trial, state.pending) == (confirmed, None, {})
