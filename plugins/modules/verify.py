DOCUMENTATION = r"""
module: verify
short_description: Compare an intent with what the routers hold and report
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Reads each headend's configuration, the controller's routes and what the headend reports in BGP-LS, and fails on
    any drift from the intent. It takes no lock and changes nothing.
  - Without BGP-LS it asks the router. A policy that is down, is missing or has another active preference is drift. Such
    a headend is V(ok) only if all its policies are static and the router tells the state of each, and else
    V(not observed).
extends_documentation_fragment:
  - srte.policy.intent
  - srte.policy.controller
  - srte.policy.fleet
options:
  require_observed:
    description:
      - Also fail for a headend that is not observed.
      - Each host may have its own value.
    type: bool
    default: false
"""

EXAMPLES = r"""
- name: Fail on drift, and on any headend that does not report its paths
  srte.policy.verify:
    intent: intent/
    require_observed: true
"""

RETURN = r"""
headends:
  description: Each host's own result, by name.
  returned: when the intent is valid
  type: dict
  contains:
    status:
      description: V(ok), V(drift) or V(not observed).
      type: str
    sent:
      description: Whether the controller has sent all the headend's routes. Null without a controller or routes.
      type: bool
    drift:
      description: Each difference, with its C(subject), its C(aspect), and what was C(expected) and C(found).
      type: list
      elements: dict
"""
