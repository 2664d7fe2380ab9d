"""Packs results for a data repository, and verifies such a pack. See docs/results.md."""
