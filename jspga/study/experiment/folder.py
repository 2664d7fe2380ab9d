"""Names the files of an experiment's results, under results/<name> or at the top of an archive."""

import json
from collections.abc import Iterable
from pathlib import Path

TABLE_SUFFIXES = (".csv", ".md", ".tex")
FIGURE_SUFFIXES = (".png", ".pdf")


class ResultsFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.experiment = path / "experiment.yaml"
        self.summary = path / "summary.csv"  # a row a cell
        self.trial_rows = path / "trials.csv"  # a row a trial
        self.history = path / "history.csv"  # a row an improvement
        self.diversity = path / "diversity.csv"  # a row for some generations of each cell
        self.summaries = [self.summary, self.trial_rows, self.history, self.diversity]
        self.reused = path / "reused.json"  # what was taken from an earlier archive
        self.traces = path / "traces.zip"
        self.report = path / "report.html"
        self.mappings = path / "mappings"  # only in an archive
        self.sums = path / "SHA256SUMS"  # only in an archive
        self.archive = path.parent / f"{path.name}.tar.gz"

    @classmethod
    def named(cls, name: str) -> "ResultsFolder":
        return cls(Path("results", name))

    @property
    def is_an_archive(self) -> bool:
        return self.sums.is_file() and (self.path / "provenance.json").is_file()

    def other_searches(self) -> list[str]:
        """List the algorithms whose trials came from an earlier archive, and from other code."""
        try:
            return list(map(str, json.loads(self.reused.read_bytes())["other_searches"]))
        except (OSError, ValueError, LookupError, TypeError):
            return []

    def instance(self, slug: str) -> Path:
        return self.path / "instances" / f"{slug}.json"

    def own(self, copy: str | Path) -> Path:
        return self.path / copy

    def program(self, name: str) -> Path:
        return self.path / "programs" / name

    def build(self, name: str) -> Path:
        return self.path / "builds" / name

    def tuning(self, name: str) -> Path:
        return self.path / "tuning" / f"{name}.json"

    def training(self, name: str) -> Path:
        return self.path / "trainings" / f"{name}.json"

    def weights(self, training: str) -> Path:
        """Name a training's weights. Snakemake keeps a file of its own in the folder above them."""
        return self.path / "trainings" / training / "weights"

    def training_set(self, digest: str) -> Path:
        return self.path / "trainings" / f"instances-{digest}.zip"

    def certificate(self, slug: str) -> Path:
        return self.path / "certificates" / f"{slug}.json"

    def trial(self, cell_folder: str, number: int | str) -> Path:
        return self.path / "trials" / cell_folder / f"trial-{number}.json"

    @staticmethod
    def number_of(trial: Path) -> int:
        return int(trial.stem.removeprefix("trial-"))

    def tables(self, names: Iterable[str]) -> list[Path]:
        return [self.path / "tables" / (name + end) for name in names for end in TABLE_SUFFIXES]

    def figures(self, names: Iterable[str]) -> list[Path]:
        return [self.path / "figures" / (name + end) for name in names for end in FIGURE_SUFFIXES]
