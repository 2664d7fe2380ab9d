"""The comparisons' statistics and sentences, on data whose answers are known."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.contests.verdicts import verdicts
from jspga.study.analysis.design import Design
from jspga.study.analysis.paper import readings
from jspga.study.analysis.statistics import significance
from jspga.study.analysis.statistics.estimates import contrast
from jspga.study.analysis.statistics.significance import cliques
from jspga.study.experiment import experiment_file


def test_one_block_is_mann_whitney():
    test = significance.rank_test(np.array([[1.0, 2, 3, 6]]), np.array([[4.0, 5, 7, 8]]))
    assert test == pytest.approx((14 / 16, 8 / 70))  # 4 of the 70 splits are as far to each side
    assert significance.rank_test(np.ones((3, 4)), np.ones((3, 4))) == (0.5, 1)


def test_blocks_are_ranked_apart_as_a_full_enumeration_would():
    values = np.random.default_rng(3).integers(0, 30, (4, 6)) + np.repeat([0.0, 5], 3)
    values += [[0], [100], [200], [300]]
    sums = [[sum(half) for half in combinations(stats.rankdata(row), 3)] for row in values]
    excess = np.abs([sum(one) - 42 for one in product(*sums)])
    test = significance.rank_test(values[:, :3], values[:, 3:])
    assert test.p == pytest.approx((excess >= excess[0]).mean(), abs=0.02)


def test_holm():
    assert significance.holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_friedman_and_nemenyi():
    found = significance.friedman(np.tile([1.0, 2, 3, 4], (14, 1)))
    assert found.mean_ranks.tolist() == [1, 2, 3, 4]
    assert found.p == pytest.approx(stats.chi2.sf(14 * 3, 3))
    assert found.critical_difference == pytest.approx(2.569 * (20 / 84) ** 0.5, abs=0.001)
    assert significance.friedman(np.tile([1.0, 2], (6, 1))).p == pytest.approx(2 / 64)
    assert significance.friedman(np.ones((6, 3))).p == 1
    assert cliques([1, 1.5, 2.2, 2.4, 4], 1) == [(1, 1.5), (1.5, 2.4)]


def test_equivalence_is_two_one_sided_welch_tests():
    a, b = np.array([3, 5, 4, 9, 7]), np.array([1, 2, 2, 8])
    expected = stats.ttest_ind(a - 5, b, equal_var=False, alternative="less").pvalue
    assert significance.equivalence_p(contrast([a, b], [1, -1]), 5) == pytest.approx(expected)


def design(tmp_path, text):
    (tmp_path / "e.yaml").write_text(text)
    return Design(experiment_file.load(tmp_path / "e.yaml"))


def test_what_the_bundled_experiments_compare():
    def contests(name):
        found = Design(experiment_file.load(experiment_file.find(name))).contests
        return [(one.name, len(one.contenders), len(one.blocks)) for one in found]

    assert contests("paper") == [("crossovers", 2, 30)]
    assert contests("readings") == [("crossovers", 2, 300), ("readings", 10, 60)]
    assert contests("crossovers") == [
        ("crossovers", 11, 10),
        ("crossovers2", 11, 1),
        ("readings", 2, 11),
    ]


def test_populations_are_compared_if_nothing_else_is(tmp_path):
    assert design(tmp_path, "instances: [ft06, la01]").contests == []
    (contest,) = design(tmp_path, "instances: [ft06]\ngrid: {population: [5, 9]}").contests
    assert contest.contenders == ("population 5", "population 9")


def sentences(tmp_path, means, trials=20, noise=5.0):
    text = f"instances: [la01, la02, la03, la04, la05]\ngrid: {{crossover: {list(means)}}}"
    (contest,) = design(tmp_path, text).contests
    makespans = np.array(list(means.values()))[:, None, None] + np.zeros((5, 1))
    makespans = makespans + noise * np.linspace(-1, 1, trials)
    return " ".join(verdicts(Standings(contest, makespans, makespans / 10 - 90, makespans)))


def test_sentences_follow_the_numbers(tmp_path):
    text = sentences(tmp_path, dict(order=1000, position=1001, jox=950, sxx=1020))
    assert "The lowest mean gap is 5.00%" in text
    assert "jox is better than all 3 others" in text
    assert "Order and position are equivalent" in text
    assert "holds for jox (also on 5 of 5 instances taken alone), but is not shown for sxx." in text

    text = sentences(tmp_path, dict(order=1030, position=1000, jox=1000))
    assert "not shown to be better than jox" in text
    assert "Position is the better of the paper’s two" in text
    assert "is not shown for jox." in text


def test_no_significant_difference_is_not_taken_for_equivalence(tmp_path):
    text = sentences(tmp_path, dict(order=1000, position=1000), trials=3, noise=60)
    assert "too few trials to tell whether order and position are equivalent" in text


def test_too_few_trials_are_called_so(tmp_path):
    text = sentences(tmp_path, dict(order=1000, position=900, jox=800), trials=1)
    assert "too few trials to tell: no rank test" in text
    assert "conjecture" not in text


def test_the_reading_that_made_the_tables_is_found():
    keys = ["reading", "crossover", "population", "evaluations"]
    points = product(["flat", "true"], ["order", "position"], range(50, 550, 50), [1, 5, 10])
    cells = pd.DataFrame(points, columns=keys).rename_axis("cell")
    truth = 1070 - cells["population"].to_numpy() / 10
    # Every mean is one standard error off, in patterns that do not correlate.
    ours = np.where(cells["reading"] == "true", truth, 1000) + 10 * np.resize([1, -1], 120)
    paper = truth + 80**0.5 * np.where(cells["crossover"] == "order", 1, -1)
    cells = cells.assign(instance="ft10", trials=4, sd_makespan=20)
    cells = cells.assign(mean_makespan=ours, paper_makespan=paper)
    shares = [(c, g, 0.8 if g < 5 or c < 60 else 0.01) for c in range(120) for g in (1, 5, 99)]
    diversity = pd.DataFrame(shares, columns=["cell", "generation", "diversity"]).set_index("cell")

    flat, true = found = readings.readings(cells, diversity)
    assert true.noise == pytest.approx(20 / 5**0.5)
    assert true.distance == pytest.approx(true.noise)
    assert flat.distance == pytest.approx(np.sqrt(np.mean((truth - 1000) ** 2) + 80), abs=0.2)
    assert [trait.shown for trait in flat.traits.values()] == [False, False, True]
    text = " ".join(readings.verdicts(found))
    assert "Clearly nearer than “flat”: “true”" in text
    assert ") “true” can show the paper’s level" in text
    assert "agrees with the explanation" in text
