"""A NETCONF client."""
