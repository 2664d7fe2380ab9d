"""Holds what both environments share: their shops, spaces, observations and charts."""

import copy
import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from jspga.api.reading import read_instance
from jspga.dispatch.episodes import Episodes, size_of
from jspga.gym.chart import picture_of
from jspga.model.errors import InputError, quoted
from jspga.model.instance import CHOICE, Instance, horizon
from jspga.model.objective import objective_of
from jspga.model.result import whole_number

Shop = Instance | str | os.PathLike[str]
Observation = dict[str, NDArray[Any]]

RENDER_MODES = ["rgb_array"]

_LARGEST = 1e18  # which no time reaches. Gymnasium's checker warns of an infinite bound.


class Batch:
    """A batch is the episodes of one environment, or of a vector of them.

    An action is a job. If any shop has a choice of machines, it is job × machines + machine.
    """

    def __init__(
        self, given: Shop | Iterable[Shop], rows: int, candidates: str, render_mode: str | None
    ) -> None:
        if render_mode not in (None, *RENDER_MODES):
            raise InputError(f"render_mode cannot be {quoted(render_mode)}", "Allowed: rgb_array.")
        listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        self._shops = [own if isinstance(own, Instance) else read_instance(own) for own in listed]
        every = Episodes(self._shops, candidates, dtype=np.float32)  # which refuses at once
        self._is_flexible = any(CHOICE in shop.features for shop in self._shops)
        self._machines = size_of(self._shops)[1]
        self._observe(every.copy([0] * whole_number("num_envs", rows, 1)))

    def _observe(self, episodes: Episodes) -> None:
        self.episodes, self.masks = episodes, episodes.mask  # The masks are row × action.
        self._features = {"jobs": episodes.features, "machines": episodes.machine_features}
        if self._is_flexible:
            self._features["options"] = episodes.option_features
            self.masks = episodes.machine_mask.reshape(len(episodes), -1)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Look at the episodes' own arrays again, since a pickle has only copies of them."""
        vars(self).update(state)
        self._observe(self.episodes)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Batch":
        other = copy.copy(self)  # which shares the shops
        other._observe(copy.deepcopy(self.episodes, memo))
        return other

    def observation_space(self) -> spaces.Space[Any]:
        boxes: dict[str, spaces.Space[Any]] = {
            key: spaces.Box(-_LARGEST, _LARGEST, array.shape[1:], np.float32)
            for key, array in self._features.items()
        }
        return spaces.Dict(boxes | {"action_mask": spaces.MultiBinary(self.masks.shape[1])})

    def observation(self, rows: int | slice | NDArray[np.bool_]) -> Observation:
        """Give copies, since a user of Gymnasium may keep what it returns."""
        found = {key: array[rows].copy() for key, array in self._features.items()}
        found["action_mask"] = self.masks[rows].astype(np.int8)
        return found

    def restart(self, rows: NDArray[np.int64], rng: np.random.Generator) -> None:
        """Begin again in some rows, each with a shop that is drawn from all."""
        drawn = rng.integers(len(self._shops), size=len(rows))
        self.episodes.reset(rows, [self._shops[number] for number in drawn])

    def step(self, actions: NDArray[np.int64]) -> None:
        if self._is_flexible:
            self.episodes.step(*np.divmod(actions, self._machines))
        else:
            self.episodes.step(actions)

    def worst_value(self, row: int) -> float:
        """Give an objective that no finished episode of a row's shop exceeds."""
        shop = self.episodes.instances[row]
        objective = objective_of(shop)
        completions = dict.fromkeys(range(len(shop.jobs)), horizon(shop))
        return float(objective.value(objective.costs(completions)))

    def picture(self, row: int) -> NDArray[np.uint8]:
        return picture_of(self.episodes.copy([row]))
