---
galaxy_info:
  author: The srte.policy contributors
  description: Install the SR Policy controller as a systemd service.
  license: GPL-3.0-or-later
  min_ansible_version: "2.19"
dependencies: []
