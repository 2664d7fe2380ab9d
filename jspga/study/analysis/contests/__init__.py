"""Which of several crossovers, or readings, does better. See docs/statistics.md."""
