"""Measurements beside the usual tools. docs/performance.md has the method and the figures."""
