"""Work on a fleet of routers: the all-or-nothing rollout, and verification."""
