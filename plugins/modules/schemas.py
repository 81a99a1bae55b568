DOCUMENTATION = r"""
module: schemas
short_description: Download a router's YANG modules
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Downloads YANG over NETCONF with get-schema, into a folder that the option C(schemas) of the other modules and
    C(srte validate --schemas) accept.
  - Only files that differ are written, and none is removed. Check mode is supported.
options:
  dest:
    description: The folder, on the machine that runs Ansible. Give each platform and release its own.
    type: path
    required: true
  modules:
    description:
      - Download only these modules, with all that they import and include. Name a module of deviations too, if you want
        it applied.
      - By default all that the router offers, which may be thousands.
    type: list
    elements: str
  platform:
    description:
      - The router's platform, which decides the NETCONF dialect.
      - By default the variable C(srte_platform), or else what C(ansible_network_os) implies, or else V(reference).
    type: str
notes:
  - The usual connection variables apply, and host keys are checked. If the inventory sets C(ansible_connection) to
    netconf or network_cli, set it to C(local) in the task's C(vars), and let C(ansible_port) be that of NETCONF.
"""

EXAMPLES = r"""
- name: Download all that the router offers
  srte.policy.schemas:
    dest: "schemas/{{ inventory_hostname }}"

- name: Download one module and what it needs, from one router
  srte.policy.schemas:
    dest: schemas/reference
    modules: [srte-headend]
  run_once: true
"""

RETURN = r"""
files:
  description: The router's modules in O(dest). The newest revision is C(NAME.yang), an older one C(NAME@DATE.yang).
  returned: success
  type: list
  elements: str
updated:
  description: Those of them that were new or different.
  returned: success
  type: list
  elements: str
"""
