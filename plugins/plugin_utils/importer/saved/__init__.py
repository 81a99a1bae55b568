"""Configurations as people and their tools save them, rewritten into the one form that each dialect reads."""
