# Generated from the YANG by tools/generate.py. Do not edit.
class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  config:
    description:
    - The configuration, with the keys and values of an intent.
    type: dict
    suboptions:
      default:
        description:
        - The type for each color that has none of its own.
        - One of igp, min-delay, te, hop-count, sid-list-length, bandwidth, avg-delay, delay-variation,
          loss; or a whole number, 128 to 255.
        type: raw
      by_color:
        description:
        - Types for single colors.
        type: list
        elements: dict
        suboptions:
          color:
            description:
            - The color of the policies.
            - A whole number, 1 to 4294967295.
            type: int
            required: true
          type:
            description:
            - The type for that color.
            - One of igp, min-delay, te, hop-count, sid-list-length, bandwidth, avg-delay, delay-variation,
              loss; or a whole number, 128 to 255.
            type: raw
"""
