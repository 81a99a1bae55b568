"""SSH as OpenSSH and Ansible do it. NETCONF, the CLI and the controller's relay all run over this."""
