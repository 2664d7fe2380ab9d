"""The summary, the statistics, and the paper's claims and readings. It draws nothing."""
