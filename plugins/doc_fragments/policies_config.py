# Generated from the YANG by tools/generate.py. Do not edit.
class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  config:
    description:
    - The configuration, with the keys and values of an intent.
    type: list
    elements: dict
    suboptions:
      color:
        description:
        - The intent or objective that the policy serves.
        - A whole number, 1 to 4294967295.
        type: int
        required: true
      endpoint:
        description:
        - 'Where the policy leads. 0.0.0.0 and :: are null endpoints.'
        - An IPv4 or IPv6 address.
        type: str
        required: true
      name:
        description:
        - A name for people.
        - Printable ASCII, 1 to 255 characters.
        type: str
      description:
        description:
        - What the policy is for. BGP does not carry it.
        - One line of text without control characters, 1 to 255 characters.
        type: str
      priority:
        description:
        - Policies with a lower value are recomputed first.
        - A whole number, 0 to 255.
        type: int
      enlp:
        description:
        - Which unlabelled packets get an explicit null label.
        type: str
        choices:
        - ipv4
        - ipv6
        - both
        - none
      binding_sid:
        description:
        - The MPLS label or SRv6 SID that steers into the policy.
        - A whole number, 16 to 1048575; or an IPv6 address.
        type: raw
      binding_sid_structure:
        description:
        - The behavior and the parts of an SRv6 binding SID.
        type: dict
        suboptions:
          behavior:
            description:
            - The endpoint behavior. 65535 lets the headend choose.
            - A whole number, 0 to 65535.
            - Absent, it is V(65535).
            type: int
          block:
            description:
            - The length of the locator block.
            - A whole number, 0 to 128, in bits.
            type: int
          node:
            description:
            - The length of the locator node.
            - A whole number, 0 to 128, in bits.
            type: int
          function:
            description:
            - The length of the function.
            - A whole number, 0 to 128, in bits.
            type: int
          argument:
            description:
            - The length of the argument.
            - A whole number, 0 to 128, in bits.
            - Absent, it is V(0).
            type: int
      specified_bsid_only:
        description:
        - Hold the paths invalid if the binding SID is not available.
        type: bool
      drop_upon_invalid:
        description:
        - With no valid path, drop the traffic and do not fall back.
        type: bool
      candidate_paths:
        description:
        - The policy's candidate paths.
        type: list
        elements: dict
        suboptions:
          preference:
            description:
            - The valid path with the highest preference is active.
            - A whole number, 0 to 4294967295.
            type: int
            required: true
          name:
            description:
            - A name for people.
            - Printable ASCII, 1 to 255 characters.
            type: str
          segment_lists:
            description:
            - The lists that share the path's traffic.
            type: list
            elements: dict
            suboptions:
              index:
                description:
                - Lists are sent and configured in rising order of this.
                - A whole number, 0 to 4294967295.
                - Leave it out, and the entries are ordered by their content.
                type: int
              weight:
                description:
                - The list's share of the traffic. Absent, it counts as 1.
                - A whole number, 1 to 4294967295.
                type: int
              segments:
                description:
                - The segments, in travel order.
                - An entry may be just its C(label) or C(sid).
                type: list
                elements: dict
                suboptions:
                  index:
                    description:
                    - Segments are travelled in rising order of this.
                    - A whole number, 0 to 4294967295.
                    - Leave it out, and the entries count in the order in which they are written.
                    type: int
                  type:
                    description:
                    - The segment type. Without it, a label is A and a SID is B.
                    type: str
                    choices:
                    - A
                    - B
                    - C
                    - D
                    - E
                    - F
                    - G
                    - H
                    - I
                    - J
                    - K
                  label:
                    description:
                    - An MPLS label.
                    - A whole number, 0 to 1048575.
                    type: int
                  sid:
                    description:
                    - An SRv6 SID.
                    - An IPv6 address.
                    type: str
                  node:
                    description:
                    - The address of the node (types C, D, E and I).
                    - An IPv4 or IPv6 address.
                    type: str
                  local_address:
                    description:
                    - The near end of the link (types F, G, H, J and K).
                    - An IPv4 or IPv6 address.
                    type: str
                  remote_address:
                    description:
                    - The far end of the link (types F, G, H, J and K).
                    - An IPv4 or IPv6 address.
                    type: str
                  local_interface_id:
                    description:
                    - The interface at the near end (types E, G and J).
                    - A whole number, 0 to 4294967295.
                    type: int
                  remote_interface_id:
                    description:
                    - The interface at the far end (types G and J).
                    - A whole number, 0 to 4294967295.
                    type: int
                  algorithm:
                    description:
                    - The SR algorithm (types C, D, I, J and K).
                    - A whole number, 0 to 255.
                    type: int
                  verify:
                    description:
                    - Have the headend verify the SID before it uses the list.
                    type: bool
                  traffic_class:
                    description:
                    - The label's traffic class. Absent or 0, the headend decides.
                    - A whole number, 0 to 7.
                    type: int
                  ttl:
                    description:
                    - The label's TTL. Absent or 255, the headend decides.
                    - A whole number, 0 to 255.
                    type: int
                  structure:
                    description:
                    - The behavior and the parts of the SRv6 SID.
                    type: dict
                    suboptions:
                      behavior:
                        description:
                        - The endpoint behavior. 65535 lets the headend choose.
                        - A whole number, 0 to 65535.
                        - Absent, it is V(65535).
                        type: int
                      block:
                        description:
                        - The length of the locator block.
                        - A whole number, 0 to 128, in bits.
                        type: int
                      node:
                        description:
                        - The length of the locator node.
                        - A whole number, 0 to 128, in bits.
                        type: int
                      function:
                        description:
                        - The length of the function.
                        - A whole number, 0 to 128, in bits.
                        type: int
                      argument:
                        description:
                        - The length of the argument.
                        - A whole number, 0 to 128, in bits.
                        - Absent, it is V(0).
                        type: int
              metrics:
                description:
                - What the list costs.
                type: list
                elements: dict
                suboptions:
                  type:
                    description:
                    - The type of metric.
                    - One of igp, min-delay, te, hop-count, sid-list-length, bandwidth, avg-delay, delay-variation,
                      loss; or a whole number, 128 to 255.
                    type: raw
                    required: true
                  value:
                    description:
                    - The value, in the unit of its type.
                    - A whole number, 0 to 4294967295.
                    type: int
              bli:
                description:
                - One BLI for each segment, in travel order.
                - An entry may be just its C(value).
                type: list
                elements: dict
                suboptions:
                  index:
                    description:
                    - Entries match the segments in rising order of this.
                    - A whole number, 0 to 4294967295.
                    - Leave it out, and the entries count in the order in which they are written.
                    type: int
                  value:
                    description:
                    - The BLI.
                    - A whole number, 0 to 18446744073709551615.
                    type: int
              shared_bli:
                description:
                - One BLI for all the segments.
                - A whole number, 0 to 18446744073709551615.
                type: int
          template:
            description:
            - The ID of the template whose attributes apply.
            - A whole number, 0 to 4294967295.
            type: int
          nrp:
            description:
            - The ID of the NRP that the path is bound to.
            - A whole number, 1 to 4294967294.
            type: int
"""
