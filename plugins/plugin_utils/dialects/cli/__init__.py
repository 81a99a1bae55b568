"""Configurations as command lines."""
