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
        - The color of the routes.
        - A whole number, 1 to 4294967295.
        type: int
        required: true
      preference:
        description:
        - The preference of the path, on a router that lets you choose.
        - A whole number, 0 to 4294967295.
        - Absent, it is V(100).
        type: int
      dynamic:
        description:
        - What the headend or its PCE is to compute.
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
            - The metric to minimize. Absent, it is the headend's metric preference for this color, or
              else igp.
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
            - Use only SIDs of this algorithm, such as a Flex-Algo from 128 to 255. Its definition then
              gives the metric, unless minimize is stated.
            - A whole number, 0 to 255.
            type: int
          anycast_sid_inclusion:
            description:
            - Prefer anycast SIDs to the node SIDs that they can replace.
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
      drop_upon_invalid:
        description:
        - With no valid path, drop the traffic and do not fall back.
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
