DOCUMENTATION = r"""
module: build
short_description: Write each headend's configuration and the BGP updates
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Writes C(headends/NAME.xml) and C(headends/NAME.cfg), where the platform has each, and C(bgp/updates.bin).
  - It contacts no router. Such files that an earlier build left and this one does not make are removed.
extends_documentation_fragment:
  - srte.policy.intent
options:
  output:
    description: The folder to write, on the machine that runs Ansible.
    type: path
    default: srte-build
  pcap:
    description: Also write C(bgp/updates.pcap).
    type: bool
    default: false
  json:
    description: Also write C(bgp/updates.json), the updates decoded.
    type: bool
    default: false
"""

EXAMPLES = r"""
- name: Render everything, with a capture for Wireshark
  srte.policy.build:
    intent: intent/
    output: rendered
    pcap: true
  run_once: true
"""

RETURN = r"""
files:
  description: Every file of the build, changed or not.
  returned: success
  type: list
  elements: str
removed:
  description: The stale files that were removed.
  returned: success
  type: list
  elements: str
"""
