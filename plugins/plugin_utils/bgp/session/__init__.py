"""A BGP speaker: its sessions, their connections and their sockets."""
