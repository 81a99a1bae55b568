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
      source_address:
        description:
        - The headend's address in a static policy. Absent, the router chooses.
        - An IPv4 or IPv6 address.
        type: str
      srv6_locator:
        description:
        - The locator of a static policy's binding SID, in place of the headend's.
        - Printable ASCII, 1 to 255 characters.
        type: str
      binding_sid_behavior:
        description:
        - What a static policy's SRv6 binding SID does to a packet. Absent, it is the platform's usual
          behavior.
        type: str
        choices:
        - end-b6-encaps
        - end-b6-encaps-red
        - end-b6-insert
        - end-b6-insert-red
        - ub6-encaps-reduced
        - ub6-insert-reduced
        - ub6-psp-usd-encaps-reduced
        - ub6-psp-usd-insert-reduced
      encapsulation_mode:
        description:
        - How a static SRv6 policy puts its segments on a packet.
        type: str
        choices:
        - encaps
        - insert
        - insert-encaps
      mtu:
        description:
        - The MTU of a static policy.
        - A whole number, 68 to 65535, in octets.
        type: int
      pce_report:
        description:
        - Report a static policy's paths to the headend's PCE.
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
          secondary:
            description:
            - Write it as the secondary path of the next higher preference, on a router that has such
              pairs. Only a static policy can say so.
            type: bool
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
                  micro_sid:
                    description:
                    - The SID is a micro-SID, which the headend may pack into one address with its neighbors.
                      Only a static policy can say so.
                    type: bool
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
          dynamic:
            description:
            - What the headend or its PCE is to compute. It makes the policy static.
            type: dict
            suboptions:
              pce:
                description:
                - The headend's PCE computes the path, and not the headend.
                type: bool
              data_plane:
                description:
                - The kind of segments. Absent, it is srv6 if the policy has SRv6 segments, an SRv6 binding
                  SID or its own locator, and otherwise mpls.
                type: str
                choices:
                - mpls
                - srv6
              minimize:
                description:
                - The metric to minimize. Absent, it is the headend's metric preference for this color,
                  or else igp.
                - One of igp, min-delay, te, hop-count, sid-list-length, bandwidth, avg-delay, delay-variation,
                  loss; or a whole number, 128 to 255; or one of unspecified.
                type: raw
              margin:
                description:
                - 'How much more a path with fewer segments may cost: in the metric''s unit, or as a percentage.'
                - A whole number, 0 to 4294967295; or a percentage such as 5%.
                type: raw
              max_segments:
                description:
                - The most segments in a list. Absent, it is the headend's MSD.
                - A whole number, 1 to 255.
                type: int
              bounds:
                description:
                - The most that the whole path may cost.
                type: dict
                suboptions:
                  igp:
                    description:
                    - In the IGP metric.
                    - A whole number, 1 to 4294967295.
                    type: int
                  te:
                    description:
                    - In the traffic engineering metric.
                    - A whole number, 1 to 4294967295.
                    type: int
                  min_delay:
                    description:
                    - In minimum one-way delay.
                    - A whole number, 1 to 4294967295, in microseconds.
                    type: int
                  hop_count:
                    description:
                    - In links.
                    - A whole number, 1 to 4294967295.
                    type: int
              include_any:
                description:
                - Use only links that have at least one of these affinities.
                - A whole number, 0 to 255; or printable ASCII, 1 to 255 characters.
                type: list
                elements: raw
              include_all:
                description:
                - Use only links that have all of these affinities.
                - A whole number, 0 to 255; or printable ASCII, 1 to 255 characters.
                type: list
                elements: raw
              exclude_any:
                description:
                - Use no link that has any of these affinities.
                - A whole number, 0 to 255; or printable ASCII, 1 to 255 characters.
                type: list
                elements: raw
              exclude_nodes:
                description:
                - Nodes that the path must not cross.
                - An IPv4 or IPv6 address; or printable ASCII, 1 to 255 characters.
                type: list
                elements: raw
              exclude_srlgs:
                description:
                - Shared risk link groups that the path must not cross.
                - A whole number, 0 to 4294967295.
                type: list
                elements: int
              via:
                description:
                - Nodes that the path must cross, in this order.
                - An IPv4 or IPv6 address; or printable ASCII, 1 to 255 characters.
                type: list
                elements: raw
              disjoint:
                description:
                - What the path must not share with another.
                type: dict
                suboptions:
                  from:
                    description:
                    - The preference of the other path, in this policy.
                    - A whole number, 0 to 4294967295.
                    type: int
                  group:
                    description:
                    - A group, whose paths a PCE keeps apart across headends.
                    - A whole number, 1 to 65535.
                    type: int
                  type:
                    description:
                    - What they must not share.
                    - Absent, it is V(link).
                    type: str
                    choices:
                    - link
                    - node
                    - srlg
                    - srlg-node
              algorithm:
                description:
                - Use only SIDs of this algorithm, such as a Flex-Algo from 128 to 255. Its definition
                  then gives the metric, unless minimize is stated.
                - A whole number, 0 to 255.
                type: int
              anycast_sid_inclusion:
                description:
                - Prefer anycast SIDs to the node SIDs that they can replace.
                type: bool
          template:
            description:
            - The template whose attributes apply.
            - A whole number, 0 to 4294967295.
            type: int
          nrp:
            description:
            - The NRP that the path is bound to.
            - A whole number, 1 to 4294967294.
            type: int
"""
