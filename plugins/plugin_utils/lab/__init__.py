"""Reference headends and a controller on loopback."""
