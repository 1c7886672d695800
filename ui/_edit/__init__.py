"""Changing a scenario."""
