DOCUMENTATION = r"""
module: policies
short_description: Manage a headend's static SR Policies
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Manages the policies that stand in the router's configuration. Those that BGP delivers are left alone.
  - With O(state=merged), candidate paths merge by preference, and a path's segment lists are replaced whole. With
    O(state=deleted), a policy that names candidate paths loses only those, and goes with the last.
  - A template or an NRP that a path names must be on the router. See M(srte.policy.templates) and M(srte.policy.nrps).
extends_documentation_fragment:
  - srte.policy.policies_config
  - srte.policy.resource
options:
  templates:
    description:
      - For a platform that writes a template's attributes into the policy, the templates that O(config) names and the
        router does not hold. Each has the form of an item of M(srte.policy.templates). No template object is written.
      - That is so on IOS XR, on Junos, and for SR-MPLS on Huawei VRP.
    type: list
    elements: dict
  srv6_locator:
    description:
      - The name of a locator on the router, for platforms that need one in a static SRv6 policy.
      - By default the one that the router's policies use.
    type: str
"""

EXAMPLES = r"""
- name: Add a policy whose path names the router's template 2
  srte.policy.policies:
    config:
      - color: 500
        endpoint: 192.0.2.5
        name: to-pe5
        candidate_paths:
          - preference: 200
            template: 2
            segment_lists:
              - segments: [16001, 16005]

- name: Give it a backup path
  srte.policy.policies:
    config:
      - color: 500
        endpoint: 192.0.2.5
        candidate_paths:
          - preference: 100
            segment_lists:
              - {weight: 1, segments: [16002, 16005]}
              - {weight: 2, segments: [16003, 16005]}

- name: See what IOS XR would get, which holds BFD in the policy
  srte.policy.policies:
    state: rendered
    platform: cisco_iosxr
    templates:
      - {id: 1, bfd: {seamless: true, min_tx_interval: 50ms}}
    config:
      - color: 500
        endpoint: 192.0.2.5
        candidate_paths:
          - {preference: 200, template: 1, segment_lists: [{segments: [16001, 16005]}]}

- name: Remove the policy
  srte.policy.policies:
    state: deleted
    config:
      - {color: 500, endpoint: 192.0.2.5}
"""

RETURN = r"""
before:
  description: The router's static policies before the change, ours or not, in the form of O(config).
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: dict
after:
  description: The router's static policies after the change. In check mode, what a real run would leave.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: dict
commands:
  description: The change, as a command each or as one XML document. Empty if there is none.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: str
gathered:
  description: The router's static policies, ours or not, in the form of O(config).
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
  description: The templates that the policies name, in the form of O(templates).
  returned: when O(state) is V(gathered) or V(parsed)
  type: list
  elements: dict
srv6_locator:
  description: The locator that the policies use, or null.
  returned: when O(state) is V(gathered) or V(parsed)
  type: str
"""
