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
      id:
        description:
        - The number by which paths name this template.
        - A whole number, 0 to 4294967295.
        type: int
        required: true
      name:
        description:
        - A name for people. It never identifies the template.
        - Printable ASCII, 1 to 255 characters.
        type: str
      description:
        description:
        - What the template is for.
        - One line of text without control characters, 1 to 255 characters.
        type: str
      hot_standby:
        description:
        - Keep the next best candidate path ready to take over.
        type: bool
      traffic_statistics:
        description:
        - Count the traffic on the path.
        type: bool
      bfd:
        description:
        - Liveness detection.
        type: dict
        suboptions:
          seamless:
            description:
            - Run one seamless BFD session for each segment list.
            type: bool
          min_tx_interval:
            description:
            - The shortest time between packets that are sent.
            - A whole number, 1 to 4294967, in milliseconds.
            type: int
          min_rx_interval:
            description:
            - The shortest time between packets that are received.
            - A whole number, 1 to 4294967, in milliseconds.
            type: int
          detect_multiplier:
            description:
            - How many lost packets take the session down.
            - A whole number, 1 to 255.
            type: int
          remote_discriminator:
            description:
            - The discriminator of the endpoint's reflector, for a router that does not look it up by
              the endpoint.
            - A whole number, 1 to 4294967295.
            type: int
      ifit:
        description:
        - In-situ flow information telemetry.
        type: dict
        suboptions:
          loss:
            description:
            - Measure packet loss.
            type: bool
          delay:
            description:
            - Measure delay.
            type: bool
          mode:
            description:
            - Where to measure.
            type: str
            choices:
            - end-to-end
            - hop-by-hop
          interval:
            description:
            - The length of a measurement period.
            - A whole number, 1 to 3600, in seconds.
            type: int
"""
