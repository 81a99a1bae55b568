"""From the model to each headend's configuration and routes, with the checks that keep the two in agreement."""
