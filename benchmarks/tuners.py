"""Optuna beside SMAC and random search, each tuning the GA with the same budget.

It needs `pip install smac`. A tuner is judged by its choice's mean gap on instances that it never
saw, and by the time that it takes beside the GA's.
"""

import logging
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import optuna
from ConfigSpace import ConfigurationSpace, Float, Integer
from smac import AlgorithmConfigurationFacade, HyperparameterOptimizationFacade, Scenario

import jspga
from jspga.formats.shops import bounds

TRAINING, TEST = ("orb04", "orb05", "orb06"), ("orb08", "orb09", "orb10", "abz5", "abz6")
CANDIDATES, SEEDS, EVALUATIONS = 40, range(8), 10_000
CHOICES = {
    "crossover": ["order", "jox", "pmx"],
    "selection": ["truncation", "tournament", "plus", "family"],
}

Settings = dict[str, Any]
Score = Callable[[Settings], float]


def makespans(names: tuple[str, ...], settings: Settings, seed: int) -> list[float]:
    shops = map(jspga.read_instance, names)
    return [
        jspga.run(one, seed=seed, evaluations=EVALUATIONS, **settings).makespan for one in shops
    ]


def with_optuna(sampler: type[optuna.samplers.BaseSampler], score: Score, seed: int) -> Settings:
    def objective(trial: optuna.Trial) -> float:
        trial.suggest_int("population", 10, 1000, log=True)
        trial.suggest_float("mutation_rate", 0.001, 1, log=True)
        for key, values in CHOICES.items():
            trial.suggest_categorical(key, values)
        return score(trial.params)

    study = optuna.create_study(sampler=sampler(seed=seed))
    study.optimize(objective, CANDIDATES)
    return study.best_params


def with_smac(facade: Any, score: Score, seed: int) -> Settings:
    space = ConfigurationSpace(CHOICES)
    space.add(
        Integer("population", (10, 1000), log=True), Float("mutation_rate", (0.001, 1), log=True)
    )

    def plain(config: Any) -> Settings:
        return {key: str(one) if key in CHOICES else one for key, one in config.items()}

    with tempfile.TemporaryDirectory() as folder:
        scenario = Scenario(space, None, Path(folder), True, n_trials=CANDIDATES, seed=seed)
        tuner = facade(scenario, lambda config, seed: score(plain(config)), logging_level=False)
        return plain(tuner.optimize())


def measure(tune: Callable[[Score, int], Settings], seed: int) -> tuple[float, float]:
    """The mean gap of the choice in percent, and the tuner's own seconds."""
    in_the_ga = []

    def score(settings: Settings) -> float:
        began = time.perf_counter()
        found = statistics.geometric_mean(makespans(TRAINING, settings, seed))
        in_the_ga.append(time.perf_counter() - began)
        return found

    began = time.perf_counter()
    choice = tune(score, seed)
    seconds = time.perf_counter() - began - sum(in_the_ga)
    best = [bounds.table()[name].best_known for name in TEST]
    runs = (zip(makespans(TEST, choice, 100 + trial), best, strict=True) for trial in range(5))
    return statistics.fmean(100 * (a / b - 1) for run in runs for a, b in run), seconds


if __name__ == "__main__":
    optuna.logging.set_verbosity(logging.WARNING)
    tuners = {
        "Optuna, TPE": partial(with_optuna, optuna.samplers.TPESampler),
        "random search": partial(with_optuna, optuna.samplers.RandomSampler),
        "SMAC, for algorithms": partial(with_smac, AlgorithmConfigurationFacade),
        "SMAC, for hyperparameters": partial(with_smac, HyperparameterOptimizationFacade),
    }
    for name, tune in tuners.items():
        gaps, seconds = zip(*(measure(tune, seed) for seed in SEEDS), strict=True)
        error = statistics.stdev(gaps) / len(gaps) ** 0.5
        own = statistics.fmean(seconds)
        print(f"{name}: {statistics.fmean(gaps):.2f}% ± {error:.2f}, and {own:.1f} s", flush=True)
