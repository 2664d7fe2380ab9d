"""Ours beside the paper: its printed values, its claims, and the readings of its method."""
