"""The settings with which each crossover did best, in an experiment that tries several."""

import pandas as pd

from jspga.study.analysis.findings import Findings


def best_settings(findings: Findings) -> pd.DataFrame:
    """A row a crossover and budget, with the lowest mean gap over the instances."""
    keys = ["crossover", "evaluations", "population", "reading"]
    gaps = findings.cells.groupby(keys, sort=False)["mean_gap_percent"].mean().reset_index()
    return gaps.sort_values("mean_gap_percent", kind="stable").drop_duplicates(keys[:2])
