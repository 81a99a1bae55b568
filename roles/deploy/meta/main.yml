---
galaxy_info:
  author: The srte.policy contributors
  description: Roll an intent out to headends and the controller, all or nothing.
  license: GPL-3.0-or-later
  min_ansible_version: "2.19"
dependencies: []
