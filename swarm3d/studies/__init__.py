"""Sweeps: many runs of a scenario and its variants, and their statistics."""
