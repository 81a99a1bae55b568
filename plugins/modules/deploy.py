DOCUMENTATION = r"""
module: deploy
short_description: Roll an intent out to headends and the controller, all or nothing
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Configures the play's headends and publishes their BGP routes as one transaction, in an order that never leaves a
    route without its template or NRP, and takes down no policy that the intent keeps. It confirms only once the
    sessions and policies that were up are up again. A failure undoes the change everywhere.
  - Only what carries our ownership mark is changed or removed. Check mode and diff mode are supported.
  - Without a controller, the updates are written to C(bgp/updates.bin) in O(output).
extends_documentation_fragment:
  - srte.policy.intent
  - srte.policy.controller
  - srte.policy.fleet
options:
  output:
    description: The folder for backups and, without a controller, for the BGP updates.
    type: path
    default: srte-build
  backups:
    description:
      - The folder in which each router's earlier configuration is saved. By default C(backups) in O(output).
      - Each host may have its own value.
    type: path
  digest:
    description:
      - The digest that a run in check mode printed. The run is refused if its plan is any other.
      - With C(serial), give the digests of all the batches.
    type: list
    elements: str
  adopt:
    description:
      - Take over objects without our mark that are in the way, instead of failing.
      - Each host may have its own value.
    type: bool
    default: false
  skip_unreachable:
    description:
      - Go on without routers that cannot be reached. Their routes stay as they were.
      - Each host may have its own value.
    type: bool
    default: false
  decommission:
    description:
      - Headends from which all that is ours is removed, routes included.
      - The hosts' lists are joined. A headend is touched only if the task runs for it.
      - One that the intent no longer names needs the variable C(srte_platform).
    type: list
    elements: str
  max_removal:
    description: The largest share of these headends' candidate paths that a run may remove, in percent.
    type: int
    default: 50
  remove_unverified:
    description:
      - Remove unneeded templates and NRPs even if no controller or router can tell that they are unused, and static
        policies that move to BGP even if nothing shows that their routes have arrived.
      - Each host may have its own value.
    type: bool
    default: false
  confirm_timeout:
    description: Seconds after which a router that hears no more from us rolls back. The controller waits half as long.
    type: int
    default: 300
  wait_timeout:
    description:
      - Seconds to wait for the next route to be installed or the next BGP session to come up, or for a lost router or
        controller to come back.
    type: float
    default: 60
  settle_time:
    description:
      - Seconds for which sessions and policies must stay as they should be before a change is confirmed. It allows for
        what cannot be observed, such as the effect of a template, or a route on its way through a reflector.
    type: float
    default: 5
"""

EXAMPLES = r"""
- name: Review the change
  srte.policy.deploy:
    intent: intent/
  check_mode: true
  diff: true
  run_once: true
  register: review

- name: Make exactly the change that was reviewed
  srte.policy.deploy:
    intent: intent/
    digest: "{{ review.digest }}"
"""

RETURN = r"""
headends:
  description: Each host's own result, by name.
  returned: when the intent is valid
  type: dict
  contains:
    outcome:
      description: V(changed), V(unchanged), V(rolled back) or V(unknown).
      type: str
    routes:
      description:
        - How many routes were C(announced) and C(withdrawn), whether the controller has C(sent) them all to its peers,
          and whether the headend has C(installed) them (V(yes), V(no) or V(not observed)).
      type: dict
    kept:
      description:
        - What is not needed but stays, such as a template that a route may still use, or a static policy whose routes
          may not have arrived.
      type: list
      elements: str
    down:
      description:
        - The intent's policies that the router says are not up after the change, each with its C(color), its
          C(endpoint) and the C(reason), which is empty if the router gives none.
        - Null if the run failed, in check mode, and for a router that is unchanged, is observed in BGP-LS or does not
          tell.
      type: list
      elements: dict
    backup:
      description: The file that holds the router's earlier configuration, if it was to change.
      type: str
aborted:
  description: Whether the transaction as a whole failed, and not only single routers.
  returned: when the intent is valid
  type: bool
digest:
  description: The digest of the plan.
  returned: in check mode, or when O(digest) is given
  type: str
controller:
  description: The changes to the controller's identity, peers and code points.
  returned: when the intent is valid
  type: list
  elements: str
"""
