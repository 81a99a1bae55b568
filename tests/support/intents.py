"""Small intents as data, for tests that vary one thing."""

CONTROLLER = {"asn": 65000, "router-id": "192.0.2.100"}


def path(preference=100, segments=(16001, 16002), **more):
    return {"preference": preference, "segment-lists": [{"segments": list(segments)}], **more}


def policy(*paths, color=100, endpoint="192.0.2.200", **more):
    return {"color": color, "endpoint": endpoint, "candidate-paths": list(paths or [path()]), **more}


def static(*paths, **more):
    return policy(*paths, delivery="static", **more)


def headend(*policies, number=1, platform="reference", **more):
    identity = {"name": f"pe{number}", "router-id": f"192.0.2.{number}", "platform": platform}
    return {**identity, "policies": list(policies), **more}


def template(number, interval=50, **more):
    return {"id": number, "bfd": {"seamless": True, "min-tx-interval": interval, "detect-multiplier": 3}, **more}


def intent(*headends, **more):
    """Templates 1 to 3 and NRPs 1 and 2 are defined, unless `more` says otherwise."""
    shared = {"templates": [template(number) for number in (1, 2, 3)], "nrps": [{"id": 1}, {"id": 2}]}
    return {"controller": CONTROLLER, **shared, "headends": list(headends), **more}


def fleet(*policies, size=2, **more):
    """Headends that all have the same policies."""
    return intent(*(headend(*policies, number=number) for number in range(1, size + 1)), **more)
