"""What the controllers must show before a rollout confirms a step."""
