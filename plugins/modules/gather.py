DOCUMENTATION = r"""
module: gather
short_description: Write an intent from routers, saved configurations and captured BGP updates
version_added: 0.1.0
author: The srte.policy contributors (!UNKNOWN)
description:
  - Reads the play's headends and O(files), and writes one intent that says what they hold. No router is changed.
  - What an intent cannot hold is listed, as warnings and at the top of the file. A value that no source tells is marked
    C(UNKNOWN) there. Check mode and diff mode are supported.
  - A host's platform is the variable C(srte_platform), or else what C(ansible_network_os) implies, or else
    V(reference). Its router ID is the variable C(srte_router_id), unless the router reports it.
extends_documentation_fragment:
  - srte.policy.fleet
options:
  dest:
    description: The file to write, on the machine that runs Ansible.
    type: path
    required: true
  force:
    description: Replace O(dest) if it exists and differs. Without it, that is an error.
    type: bool
    default: false
  routers:
    description: Read the play's hosts. Turn it off to import only O(files).
    type: bool
    default: true
  skip_unreachable:
    description:
      - Go on without routers that cannot be reached. They are listed as left out.
      - Each host may have its own value.
    type: bool
    default: false
  files:
    description:
      - Saved configurations as XML or command lines, each named after its headend; another controller's updates as a
        capture, hex text or raw bytes; or folders of those.
      - A folder is read at any depth, and each file in it that is passed over is listed in RV(left_out).
    type: list
    elements: path
  platform:
    description: The platform of a headend in O(files) that does not show its own.
    type: str
  router_ids:
    description: BGP router IDs by headend name. A captured route finds its headend by them.
    type: dict
  asn:
    description: The controller's AS, if the capture does not tell. Quote a dotted one.
    type: raw
  controller_id:
    description: The controller's router ID, if the capture does not tell.
    type: str
  code_points:
    description: "The numbers at which the captured updates carry the drafts' sub-TLVs, such as C({template: 125})."
    type: dict
"""

EXAMPLES = r"""
- name: Write what the routers hold as an intent
  srte.policy.gather:
    dest: imported/routers.yml

- name: Import a saved configuration and a capture of the controller's updates
  srte.policy.gather:
    dest: imported/files.yml
    routers: false
    files: [saved/headends/pe1.xml, saved/bgp/updates.pcap]
    router_ids: {pe1: 192.0.2.1}
    asn: 65000
    controller_id: 192.0.2.100
"""

RETURN = r"""
dest:
  description: The absolute path of the intent.
  returned: success
  type: str
headends:
  description: The names of its headends.
  returned: success
  type: list
  elements: str
left_out:
  description: What the sources hold and the intent does not.
  returned: success
  type: list
  elements: str
unknown:
  description: The values in the intent that no source told, and that you must check.
  returned: success
  type: list
  elements: str
"""
