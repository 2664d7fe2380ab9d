"""Estimates and tests, on plain arrays. See docs/statistics.md."""
