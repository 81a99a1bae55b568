DOCUMENTATION = r"""
module: on_demand_colors
short_description: Manage a headend's on-demand colors
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - An on-demand color makes the headend create a policy, with one dynamic path, to each next hop of the BGP routes
    that have this color. Removing the color removes those policies.
  - A template or an NRP that a color names must be on the router. See M(srte.policy.templates) and M(srte.policy.nrps).
extends_documentation_fragment:
  - srte.policy.on_demand_colors_config
  - srte.policy.resource
options:
  templates:
    description:
      - For a platform that writes a template's attributes into the color, the templates that O(config) names and the
        router does not hold. Each has the form of an item of M(srte.policy.templates). No template object is written.
    type: list
    elements: dict
  srv6_locator:
    description:
      - The name of a locator on the router, for an SRv6 color that names none.
      - By default the one that the router's policies use.
    type: str
"""

EXAMPLES = r"""
- name: Let routes of color 700 take the path of least delay
  srte.policy.on_demand_colors:
    config:
      - color: 700
        dynamic: {minimize: min-delay}

- name: Have the PCE compute it
  srte.policy.on_demand_colors:
    config:
      - color: 700
        dynamic: {pce: true}

- name: Remove the color
  srte.policy.on_demand_colors:
    state: deleted
    config:
      - color: 700
"""

RETURN = r"""
before:
  description: The router's on-demand colors before the change, ours or not, in the form of O(config).
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: dict
after:
  description: The router's on-demand colors after the change. In check mode, what a real run would leave.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: dict
commands:
  description: The change, as a command each or as one XML document. Empty if there is none.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: str
gathered:
  description: The router's on-demand colors, ours or not, in the form of O(config).
  returned: when O(state=gathered)
  type: list
  elements: dict
rendered:
  description: O(config) as a command each or as one XML document.
  returned: when O(state=rendered)
  type: list
  elements: str
parsed:
  description: What O(running_config) holds, in the form of O(config).
  returned: when O(state=parsed)
  type: list
  elements: dict
templates:
  description: The templates that the colors name, in the form of O(templates).
  returned: when O(state) is V(gathered) or V(parsed)
  type: list
  elements: dict
srv6_locator:
  description: The locator that the colors use, or null.
  returned: when O(state) is V(gathered) or V(parsed)
  type: str
"""
