DOCUMENTATION = r"""
module: templates
short_description: Manage a headend's SR Policy templates
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Manages the templates that candidate paths name by ID.
  - Removing one is refused if a static policy, the router's own state or the controller's routes show it in use.
  - IOS XR has no template as an object of its own, so give the attributes to M(srte.policy.policies). FRR has none.
extends_documentation_fragment:
  - srte.policy.templates_config
  - srte.policy.resource
  - srte.policy.controller
"""

EXAMPLES = r"""
- name: Add a template, or add to it
  srte.policy.templates:
    config:
      - id: 7
        name: gold
        hot_standby: true
        bfd: {seamless: true, min_tx_interval: 10ms, detect_multiplier: 3}

- name: Read the router's templates
  srte.policy.templates:
    state: gathered
  register: found

- name: Make template 7 exactly this
  srte.policy.templates:
    state: replaced
    config:
      - {id: 7, traffic_statistics: true}

- name: Go back to what was read
  srte.policy.templates:
    state: overridden
    config: "{{ found.gathered }}"

- name: Remove template 7, unless it is in use
  srte.policy.templates:
    state: deleted
    config:
      - id: 7

- name: See what SR OS would get
  srte.policy.templates:
    state: rendered
    platform: nokia_sros
    config:
      - {id: 7, bfd: {seamless: true, min_tx_interval: 50}}
  register: sros

- name: Read a saved configuration
  srte.policy.templates:
    state: parsed
    platform: nokia_sros
    running_config: "{{ sros.rendered | join('\n') }}"
"""

RETURN = r"""
before:
  description: The router's templates before the change, ours or not, in the form of O(config).
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: dict
after:
  description: The router's templates after the change. In check mode, what a real run would leave.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: dict
commands:
  description: The change, as a command each or as one XML document. Empty if there is none.
  returned: when O(state) is V(merged), V(replaced), V(overridden) or V(deleted)
  type: list
  elements: str
gathered:
  description: The router's templates, ours or not, in the form of O(config).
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
