"""One router: how an inventory reaches it, and a session with its configuration."""
