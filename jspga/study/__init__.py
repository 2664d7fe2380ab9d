"""Experiments, from their definition to their archive."""
