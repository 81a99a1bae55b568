"""The `srte` command."""
