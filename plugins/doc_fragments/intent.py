class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  intent:
    description:
      - A file or a folder of YAML, JSON and CSV files, the intent itself as a map, or a list of those. They are merged.
      - In a task that runs once, the intents of all the play's hosts are merged too, even under C(--limit).
      - A relative path is looked for in the working folder, and then beside the playbook.
      - A map has been through YAML 1.1, so quote addresses, dotted AS numbers and numbers with a leading zero.
    type: raw
    required: true
  schemas:
    description: Folders of vendor YANG. Each vendor headend's XML is checked against them, before any push.
    type: list
    elements: path
  jinja:
    description: A folder whose C(PLATFORM/NAME.j2) files replace the CLI templates of that name.
    type: path
"""
