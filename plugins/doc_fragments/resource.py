class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  state:
    description:
      - V(merged) adds O(config) to what the router has. V(replaced) makes each item in O(config) exactly that.
        V(overridden) does the same, and removes all our other items.
      - V(deleted) removes what O(config) names, or all our items if there is no O(config). An empty list removes none.
      - V(gathered) reads the router. V(rendered) writes O(config) for the platform, and V(parsed) reads
        O(running_config); those two need no router.
    type: str
    choices: [merged, replaced, overridden, deleted, gathered, rendered, parsed]
    default: merged
  running_config:
    description: For O(state=parsed), a router's configuration as XML or as command lines.
    type: str
  platform:
    description:
      - V(reference), V(huawei_vrp), V(nokia_sros), V(cisco_iosxr), V(juniper_junos) or V(frr).
      - By default the variable C(srte_platform), or else what C(ansible_network_os) implies, or else V(reference).
    type: str
  release:
    description:
      - The router's release, such as V(25.4.2), on V(cisco_iosxr) and V(huawei_vrp). By default, the newest.
      - V(rendered) and O(schemas) follow it. What a router announces over NETCONF outranks it.
    type: str
  adopt:
    description: Take over the items in O(config) that lack our mark, instead of refusing to change or remove them.
    type: bool
    default: false
  unsupported:
    description: What to do with a value that the platform cannot hold. V(warn) leaves it out, and says so.
    type: str
    choices: [error, warn]
    default: error
  schemas:
    description: Folders of vendor YANG. A vendor's XML is checked against them, before any push.
    type: list
    elements: path
  jinja:
    description: A folder whose C(PLATFORM/NAME.j2) files replace the CLI templates of that name.
    type: path
notes:
  - Check mode and diff mode are supported. The module changes only its own resource, and only what carries our mark.
  - Values are read as in an intent, so C(10ms) works, and C(-) may stand for C(_) in the keys of O(config). They have
    been through YAML 1.1, so quote IPv6 addresses and numbers with a leading zero.
  - The usual connection variables apply, and host keys are checked. If the inventory sets C(ansible_connection) to
    netconf or network_cli, set it to C(local) in the task's C(vars); the inventory's value still chooses the transport.
  - A later M(srte.policy.deploy) makes all that is ours on a headend match its intent, whichever module wrote it.
"""
