"""The control plane of the reference headend: its routes, their selection, and its reports."""
