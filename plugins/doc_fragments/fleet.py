class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  concurrency:
    description: How many routers are spoken to at the same moment. Ansible's forks play no part.
    type: int
    default: 100
notes:
  - The task runs once and drives every host of the play's batch, so a C(when) is judged only for the first.
    Choose hosts with the play's C(hosts), C(--limit) or C(serial). With C(run_once), all see what it registers.
  - A headend's name is its inventory name. The usual connection variables apply, and host keys are checked.
  - If the inventory sets C(ansible_connection) to netconf or network_cli, set it to C(local) in the task's C(vars).
    The inventory's value still chooses the transport, as does the variable C(srte_transport).
seealso:
  - module: srte.policy.recap
"""
