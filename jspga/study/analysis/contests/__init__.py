"""Which of several algorithms, crossovers or readings does better. See docs/statistics.md."""
