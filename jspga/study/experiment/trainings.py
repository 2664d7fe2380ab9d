"""Holds what an experiment says about training, and reads the record that a training leaves."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from jspga.formats.source import files
from jspga.formats.source.files import digest
from jspga.model.errors import InputError, located
from jspga.model.instance import Instance
from jspga.study.experiment.cells import OwnFile
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.seeds import seed_at

ARGUMENTS = "instances, rng, folder"
TRAINED = "trained"  # the parameter by which an algorithm gets its folder of weights

_REMEDY = "Delete it and run again, which repeats the training."


@dataclass(frozen=True)
class Trainer:
    """A trainer is a user's function that makes an algorithm's weights, with all that it is given.

    Its instances are those `from_files`, and then those of its `generated` entries.
    """

    algorithm: str
    own: OwnFile
    function: str
    settings: dict[str, Any]
    repeats: int
    threads: int
    from_files: list[Instance]
    generated: list[dict[str, Any]]
    seed: int  # the experiment's

    @property
    def by(self) -> str:
        return f"{self.own.copy.name}:{self.function}"

    @property
    def count(self) -> int:
        return len(self.from_files) + sum(entry.get("count", 1) for entry in self.generated)

    @cached_property
    def digest_of_files(self) -> str:
        return digest(json.dumps([(shop.sha256, shop.objective) for shop in self.from_files]))[:16]

    @cached_property
    def trainings(self) -> list["Training"]:
        return [self._training(repeat) for repeat in range(1, self.repeats + 1)]

    def _training(self, repeat: int) -> "Training":
        seed = seed_at(self.seed, self.algorithm, "training", repeat)
        given = (
            self.by,
            digest(self.own.source),
            self.settings,
            self.digest_of_files,
            self.generated,
        )
        inputs = digest(json.dumps([*given, seed], sort_keys=True))
        return Training(f"{self.algorithm.replace(':', '-')}-{repeat}", seed, inputs)

    def training_for(self, trial: int) -> "Training":
        """Give the training whose weights a trial gets. The trials take them in turn."""
        return self.trainings[(trial - 1) % self.repeats]


class Training(NamedTuple):
    """A training is one run of a trainer."""

    name: str
    seed: int
    inputs: str  # the digest of all that it is given, but for the files that it loads itself


def record_of(name: str, inputs: str, folder: ResultsFolder) -> dict[str, Any]:
    """Read a training's record, and refuse it unless its inputs and its weights are as it says."""
    path, weights = folder.training(name), folder.weights(name)
    with located(str(path)):
        try:
            record: dict[str, Any] = json.loads(files.read_bytes(path))
            timing = record["timing"]
            is_whole = (
                record["inputs"] == inputs
                and min(timing["seconds"], timing["processor_seconds"]) >= 0
            )
            is_as_trained = record["weights"] == digests_in(weights)
        except InputError:
            raise
        except (ValueError, LookupError, TypeError):
            is_whole = False
        if not is_whole:
            raise InputError("it is not the record of this training", _REMEDY)
    if not is_as_trained:
        raise InputError(
            "these weights have been changed or deleted since", _REMEDY, str(weights.parent)
        )
    return record


def weights_sha256(record: dict[str, Any]) -> str:
    """Give one digest for all the files that a training wrote."""
    return digest(json.dumps(record["weights"], sort_keys=True))


def digests_in(folder: Path) -> dict[str, str]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): files.digest_of_file(path) for path in paths}
