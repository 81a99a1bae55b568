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
        - The number by which paths name this partition.
        - A whole number, 1 to 4294967294.
        type: int
        required: true
      name:
        description:
        - A name for people.
        - Printable ASCII, 1 to 255 characters.
        type: str
      description:
        description:
        - What the partition is for.
        - One line of text without control characters, 1 to 255 characters.
        type: str
"""
