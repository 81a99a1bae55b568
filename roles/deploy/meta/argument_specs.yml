---
# Generated from the module's documentation by make docs.
argument_specs:
  main:
    short_description: Roll an intent out to headends and the controller, all or nothing
    description: Runs M(srte.policy.deploy), and gives each host its own result in C(srte_result).
    options:
      srte_intent:
        description: A file or a folder of YAML, JSON and CSV files, the intent itself as a map, or a list of those.
          They are merged. In a task that runs once, the intents of all the play's hosts are merged too, even under
          C(--limit). A relative path is looked for in the working folder, and then beside the playbook. A map has
          been through YAML 1.1, so quote addresses, dotted AS numbers and numbers with a leading zero.
        type: raw
        required: true
      srte_schemas:
        description: Folders of vendor YANG. Each vendor headend's XML is checked against them, before any push.
        type: list
        elements: path
      srte_jinja:
        description: A folder whose C(PLATFORM/NAME.j2) files replace the CLI templates of that name.
        type: path
      srte_controller_state:
        description: The state folder of a running C(srte controller).
        type: str
      srte_controller_host:
        description: The inventory host on which the controller runs. It is reached over SSH, with that host's connection
          variables.
        type: str
      srte_controller_command:
        description: How to run C(srte) on O(srte_controller_host) as the controller's user, such as C(sudo -u srte
          /opt/srte/bin/srte).
        type: str
      srte_controller_replicas:
        description: 'Where each of the intent''s replicas runs, by its name, as in C({b: {state: DIR, host: NAME}}).
          C(state) is its state folder. C(host) is an inventory host, on which O(srte_controller_command) is run;
          without it the replica is on this machine.'
        type: dict
      srte_concurrency:
        description: How many routers are spoken to at the same moment. Ansible's forks play no part.
        type: int
        default: 100
      srte_output:
        description: The folder for backups and, without a controller, for the BGP updates.
        type: path
        default: srte-build
      srte_backups:
        description: The folder in which each router's earlier configuration is saved. By default C(backups) in
          O(srte_output). Each host may have its own value.
        type: path
      srte_digest:
        description: The digest that a run in check mode printed. The run is refused if its plan is any other. With
          C(serial), give the digests of all the batches.
        type: list
        elements: str
      srte_adopt:
        description: Take over objects without our mark that are in the way, instead of failing. Each host may have
          its own value.
        type: bool
        default: false
      srte_skip_unreachable:
        description: Go on without routers that cannot be reached. Their routes stay as they were. Each host may
          have its own value.
        type: bool
        default: false
      srte_decommission:
        description: Headends from which all that is ours is removed, routes included. The hosts' lists are joined.
          A headend is touched only if the task runs for it. One that the intent no longer names needs the variable
          C(srte_platform).
        type: list
        elements: str
      srte_max_removal:
        description: The largest share of these headends' candidate paths that a run may remove, in percent.
        type: int
        default: 50
      srte_remove_unverified:
        description: Remove unneeded templates and NRPs even if no controller or router can tell that they are unused,
          and static policies that move to BGP even if nothing shows that their routes have arrived. Each host may
          have its own value.
        type: bool
        default: false
      srte_confirm_timeout:
        description: Seconds after which a router that hears no more from us rolls back. The controller waits half
          as long.
        type: int
        default: 300
      srte_wait_timeout:
        description: Seconds to wait for the next route to be installed or the next BGP session to come up, or for
          a lost router or controller to come back.
        type: float
        default: 60
      srte_settle_time:
        description: Seconds for which sessions and policies must stay as they should be before a change is confirmed.
          It allows for what cannot be observed, such as the effect of a template, or a route on its way through
          a reflector.
        type: float
        default: 5
