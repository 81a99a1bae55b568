"""The core of srte.policy. It imports nothing from Ansible; docs/architecture.md has the map."""
