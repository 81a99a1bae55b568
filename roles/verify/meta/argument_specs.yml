---
# Generated from the module's documentation by make docs.
argument_specs:
  main:
    short_description: Compare an intent with what the routers hold and report
    description: Runs M(srte.policy.verify), and gives each host its own result in C(srte_result).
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
      srte_require_observed:
        description: Also fail for a headend that is not observed. Each host may have its own value.
        type: bool
        default: false
