DOCUMENTATION = r"""
module: metric_preference
short_description: Manage which policy metric a headend prefers
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Manages which metric of a policy breaks the BGP tie between next hops.
  - With O(state=deleted), O(config) may name the default or single colors, and the rest stays.
  - IOS XR takes only a default from this module. The other vendors' platforms have no metric preference.
extends_documentation_fragment:
  - srte.policy.metric_preference_config
  - srte.policy.resource
"""

EXAMPLES = r"""
- name: Prefer the IGP metric, but delay for color 300
  srte.policy.metric_preference:
    config:
      default: igp
      by_color:
        - {color: 300, type: min-delay}

- name: Let color 300 follow the default again
  srte.policy.metric_preference:
    state: deleted
    config:
      by_color:
        - color: 300

- name: Remove the preference
  srte.policy.metric_preference:
    state: deleted
"""

RETURN = r"""
before:
  description: The router's metric preference before the change, ours or not, in the form of O(config).
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: dict
after:
  description: The router's metric preference after the change. In check mode, what a real run would leave.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: dict
commands:
  description: The change, as a command each or as one XML document. Empty if there is none.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: str
gathered:
  description: The router's metric preference, ours or not, in the form of O(config).
  returned: when O(state=gathered)
  type: dict
rendered:
  description: O(config) as a command each or as one XML document.
  returned: when O(state=rendered)
  type: list
  elements: str
parsed:
  description: What O(running_config) holds, in the form of O(config).
  returned: when O(state=parsed)
  type: dict
"""
