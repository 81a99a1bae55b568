DOCUMENTATION = r"""
module: nrps
short_description: Manage a headend's network resource partitions
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Manages the network resource partitions (NRPs) that candidate paths name by ID. On Huawei VRP they are network
    slices. The other vendors' platforms have none.
  - Removing one is refused if a static policy, the router's own state or the controller's routes show it in use.
extends_documentation_fragment:
  - srte.policy.nrps_config
  - srte.policy.resource
  - srte.policy.controller
"""

EXAMPLES = r"""
- name: Add two NRPs
  srte.policy.nrps:
    config:
      - {id: 100, name: factory}
      - {id: 200, name: video, description: Contribution feeds}

- name: Keep only this one of ours
  srte.policy.nrps:
    state: overridden
    config:
      - {id: 100, name: factory}

- name: Remove all of ours
  srte.policy.nrps:
    state: deleted
"""

RETURN = r"""
before:
  description: The router's NRPs before the change, ours or not, in the form of O(config).
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: dict
after:
  description: The router's NRPs after the change. In check mode, what a real run would leave.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: dict
commands:
  description: The change, as a command each or as one XML document. Empty if there is none.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: str
gathered:
  description: The router's NRPs, ours or not, in the form of O(config).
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
"""
