class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  controller_state:
    description:
      - The state folder of a running C(srte controller).
      - By default the variable C(srte_controller_state). If neither is set, there is no controller.
    type: str
  controller_host:
    description:
      - The inventory host on which the controller runs. It is reached over SSH, with that host's connection variables.
      - By default the variable C(srte_controller_host), and otherwise this machine.
    type: str
  controller_command:
    description:
      - How to run C(srte) on O(controller_host) as the controller's user, such as C(sudo -u srte /opt/srte/bin/srte).
      - By default the variable C(srte_controller_command), and otherwise C(srte).
    type: str
  controller_replicas:
    description:
      - "Where each of the intent's replicas runs, by its name, as in C({b: {state: DIR, host: NAME}})."
      - C(state) is its state folder. C(host) is an inventory host, on which O(controller_command) is run; without it
        the replica is on this machine.
      - By default the variable C(srte_controller_replicas).
    type: dict
"""
