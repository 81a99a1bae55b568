"""What the action plugins have in common. With them, this is the only code that imports Ansible."""
