"""From what users write to the model: read, type by YANG, merge, validate, resolve."""
