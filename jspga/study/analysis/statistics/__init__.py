"""Estimates and tests, on plain arrays. See docs/statistics.md."""

ALPHA = 0.05
