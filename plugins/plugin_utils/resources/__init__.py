"""The resource modules' states: one kind of object on one router, changed by the same rollout as a whole intent."""
