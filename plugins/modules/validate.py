DOCUMENTATION = r"""
module: validate
short_description: Report every problem in an SR Policy intent
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Checks an intent against its YANG model, then across headends, peers and platforms. It contacts no router.
extends_documentation_fragment:
  - srte.policy.intent
options:
  intent:
    description: As for M(srte.policy.build). It may be left out if O(configurations) is given.
    type: raw
  configurations:
    description: Files of configuration XML to check against O(schemas).
    type: list
    elements: path
"""

EXAMPLES = r"""
- name: Check a folder of intent files
  srte.policy.validate:
    intent: intent/
  run_once: true

- name: Check an intent that is held in variables
  srte.policy.validate:
    intent:
      templates:
        - {id: 1, hot-standby: true}
      headends:
        - {name: pe1, router-id: 192.0.2.1, platform: reference, preload-templates: [1]}
  run_once: true
"""

RETURN = r"""
headends:
  description: The names of the intent's headends.
  returned: success
  type: list
  elements: str
problems:
  description: Each error and warning, with its C(severity), C(file), C(line), C(where), C(message) and C(remedy).
  returned: when the intent could be looked at
  type: list
  elements: dict
"""
