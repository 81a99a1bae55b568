"""A seeded fault campaign on the lab: random changes to an intent, each rolled out into one fault."""
