"""Each module in each state, with all that it returns."""

from typing import NamedTuple

import pytest


class Change(NamedTuple):
    config: object
    after: object
    sent: str  # a part of the commands
    gone: str | None = None  # a part of the diff's old side only


def path(preference, label):
    return {"preference": preference, "segment_lists": [{"segments": [label]}]}


def policy(color, *paths):
    return {"color": color, "endpoint": "192.0.2.9", "candidate_paths": list(paths)}


def listed(one, two, addition, merged, sent):
    """The changes to a router that holds `one` and `two`, where `addition` has the key of `one`."""
    return [one, two], {
        "merged": Change([addition], [merged, two], sent),
        "replaced": Change([addition], [addition, two], sent, "first"),
        "overridden": Change([addition], [addition], sent, "second"),
        "deleted": Change([two], [one], "operation=", "second"),
    }


FIRST, SECOND = {"id": 1, "name": "first"}, {"id": 2, "name": "second"}
TE, DELAY = {"color": 1, "type": "te"}, {"color": 2, "type": "min-delay"}
CASES = {
    "templates": listed(
        FIRST, SECOND, {"id": 1, "hot_standby": True}, FIRST | {"hot_standby": True}, "hot-standby>true<"
    ),
    "nrps": listed(FIRST, SECOND, {"id": 1, "description": "more"}, FIRST | {"description": "more"}, ">more<"),
    "policies": listed(
        policy(1, path(200, 16001)) | {"name": "first"},
        policy(2, path(200, 16002)) | {"name": "second"},
        policy(1, path(100, 16003)),
        policy(1, path(200, 16001), path(100, 16003)) | {"name": "first"},
        ">16003<",
    ),
    "on-demand-colors": listed(
        {"color": 11, "srv6_locator": "first"},
        {"color": 12, "srv6_locator": "second"},
        {"color": 11, "dynamic": {"minimize": "te"}},
        {"color": 11, "srv6_locator": "first", "dynamic": {"minimize": "te"}},
        ">te<",
    ),
    "metric-preference": (
        {"default": "igp", "by_color": [TE]},
        {
            "merged": Change({"by_color": [DELAY]}, {"default": "igp", "by_color": [TE, DELAY]}, ">min-delay<"),
            "replaced": Change({"by_color": [DELAY]}, {"by_color": [DELAY]}, ">min-delay<", ">igp<"),
            "overridden": Change({"default": "loss"}, {"default": "loss"}, ">loss<", ">te<"),
            "deleted": Change({"default": "igp"}, {"by_color": [TE]}, "operation=", ">igp<"),
        },
    ),
}
every_module = pytest.mark.parametrize("resource", CASES)


@pytest.fixture
def full(task):
    """A router with something of each resource."""
    for resource, (start, _) in CASES.items():
        task(resource, "merged", start)
    return task


@every_module
@pytest.mark.parametrize("state", ["merged", "replaced", "overridden", "deleted"])
def test_a_change_is_foreseen_made_and_then_no_change(full, server, resource, state):
    start, changes = CASES[resource]
    change, commits = changes[state], server.commits
    foreseen = full(resource, state, change.config, check=True, diff=True)
    assert (server.commits, full.gathered(resource)) == (commits, start)

    result = full.converge(resource, state, change.config, diff=True)
    assert result == foreseen
    assert (result["before"], result["after"]) == (start, change.after)
    (document,), (diff,) = result["commands"], result["diff"]
    assert change.sent in document
    assert diff["before"] != diff["after"]
    assert not change.gone or (change.gone in diff["before"] and change.gone not in diff["after"])

    commits = server.commits
    assert full(resource, state, change.config, diff=True)["diff"] == []
    assert (server.commits, server.left_behind) == (commits, [])
    expected = {each: change.after if each == resource else held for each, (held, _) in CASES.items()}
    assert {each: full.gathered(each) for each in CASES} == expected


@every_module
def test_gathered_rendered_and_parsed_agree_and_change_nothing(full, server, tasks_on, resource):
    start, offline, commits = CASES[resource][0], tasks_on({}), server.commits
    rendered = offline(resource, "rendered", start)
    running = server.call(lambda: server.running_xml)
    results = [
        full(resource, "gathered", check=True),
        *(offline(resource, "parsed", running_config=text) for text in (*rendered["rendered"], running)),
    ]
    assert [each.get("gathered") or each["parsed"] for each in results] == [start] * 3
    assert not any(each["changed"] for each in (rendered, *results))
    assert server.commits == commits
