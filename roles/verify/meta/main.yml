---
galaxy_info:
  author: The srte.policy contributors
  description: Compare an intent with what the routers hold and report.
  license: GPL-3.0-or-later
  min_ansible_version: "2.19"
dependencies: []
