DOCUMENTATION = r"""
module: recap
short_description: Give each host its own part of a fleet-wide result
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - M(srte.policy.deploy) and M(srte.policy.verify) run once for all hosts, so Ansible counts their result for the first
    host alone. This module makes each host changed, failed or unreachable as its router was. The roles use it.
options:
  result:
    description: One entry of the C(headends) that such a module returned.
    type: dict
    required: true
"""

EXAMPLES = r"""
- name: Roll out
  srte.policy.deploy:
    intent: intent/
  run_once: true
  register: rollout
  changed_when: false
  failed_when: rollout.headends is undefined

- name: Show each router's own result
  srte.policy.recap:
    result: "{{ rollout.headends[inventory_hostname] }}"
"""

RETURN = r"""
outcome:
  description: As in O(result), whose keys are all returned.
  returned: after M(srte.policy.deploy)
  type: str
"""
