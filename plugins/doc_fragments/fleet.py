class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  concurrency:
    description: How many routers are spoken to at the same moment. Ansible's forks play no part.
    type: int
    default: 100
notes:
  - The task runs once, and drives every host of the batch that reaches it and whose C(when) is true. Its result is
    shown for the first of them. With C(run_once), all see what it registers. It needs the strategy C(linear).
  - The arguments are resolved for each host. Unless an option says otherwise, it must be the same for all of them.
  - A headend's name is its inventory name. The usual connection variables apply, and host keys are checked.
  - If the inventory sets C(ansible_connection) to netconf or network_cli, set it to C(local) in the task's C(vars).
    The inventory's value still chooses the transport, as does the variable C(srte_transport).
seealso:
  - module: srte.policy.recap
"""
