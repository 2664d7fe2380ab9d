"""Offers episodes as a Gymnasium environment, and as a vector of them.

A reward is minus what a step adds to the objective. Gymnasium's checker takes actions outside the
mask, so such an action is no error here. It ends the episode with the worst objective.
"""

import operator
import warnings
from collections.abc import Iterable
from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from jspga.gym.batch import RENDER_MODES, Batch, Observation, Shop
from jspga.model.errors import InputError, quoted

Info = dict[str, Any]

_METADATA = {"render_modes": RENDER_MODES, "render_fps": 10}
_ILLEGAL = "an action outside the mask has ended the episode. Choose among action_masks()."


class MaskedDiscrete(spaces.Discrete):
    """This action space samples among the actions that the mask allows at the moment."""

    def __init__(self, allowed: NDArray[np.bool_]) -> None:
        super().__init__(allowed.shape[1])
        self.allowed = allowed

    def sample(self, mask: Any = None, probability: Any = None) -> Any:
        is_free = mask is None and probability is None
        return super().sample(self.allowed[0].astype(np.int8) if is_free else mask, probability)


class MaskedMultiDiscrete(spaces.MultiDiscrete):
    """This action space samples an allowed action for each environment of a vector."""

    def __init__(self, allowed: NDArray[np.bool_]) -> None:
        super().__init__(np.full(len(allowed), allowed.shape[1]))
        self.allowed = allowed

    def sample(self, mask: Any = None, probability: Any = None) -> Any:
        if mask is None and probability is None:
            return (self.np_random.random(self.allowed.shape) + self.allowed).argmax(axis=1)
        return super().sample(mask, probability)


class _Restorable:
    """After a copy or a pickle, this lets an environment's action space see the masks again."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        state["action_space"].allowed = state["_batch"].masks


class JobShopEnv(_Restorable, gymnasium.Env[Observation, Any]):
    """Schedules one shop. Given several instances, each episode draws one of them."""

    metadata = _METADATA

    def __init__(
        self,
        instance: Shop | Iterable[Shop] = "ft06",
        candidates: str = "non-delay",
        render_mode: str | None = None,
    ) -> None:
        self._batch, self.render_mode = Batch(instance, 1, candidates, render_mode), render_mode
        self.episodes, self._is_over = self._batch.episodes, False
        self.observation_space = self._batch.observation_space()
        self.action_space = MaskedDiscrete(self._batch.masks)

    def reset(
        self, *, seed: int | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        _require_among(options, ())
        self._batch.restart(np.zeros(1, np.int64), self.np_random)
        self._is_over = False
        return self._batch.observation(0), {"action_mask": self._batch.masks[0].astype(np.int8)}

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, Info]:
        if self._is_over:
            raise InputError("the episode is over", "Call reset().")
        batch, episodes, info = self._batch, self.episodes, Info()
        before, number = float(episodes.values[0]), operator.index(action)
        if 0 <= number < batch.masks.shape[1] and batch.masks[0, number]:
            batch.step(np.array([number]))
            value, self._is_over = float(episodes.values[0]), episodes.done
            if self._is_over:
                info = {"makespan": float(episodes.makespans[0]), "objective": value}
        else:
            warnings.warn(_ILLEGAL, RuntimeWarning, stacklevel=2)
            value, self._is_over, info = batch.worst_value(0), True, {"illegal_action": True}
        info["action_mask"] = batch.masks[0].astype(np.int8)
        return batch.observation(0), before - value, self._is_over, False, info

    def action_masks(self) -> NDArray[np.bool_]:
        """Give the allowed actions, as MaskablePPO asks for them."""
        mask: NDArray[np.bool_] = self._batch.masks[0].copy()
        return mask

    def render(self) -> Any:
        return self._batch.picture(0) if self.render_mode else None


class JobShopVectorEnv(_Restorable, VectorEnv):
    """Schedules several shops in one call. The step after an episode's end begins the next."""

    metadata = _METADATA | {"autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(
        self,
        num_envs: int = 1,
        instance: Shop | Iterable[Shop] = "ft06",
        candidates: str = "non-delay",
        render_mode: str | None = None,
    ) -> None:
        self._batch = Batch(instance, num_envs, candidates, render_mode)
        self.episodes, self.num_envs, self.render_mode = self._batch.episodes, num_envs, render_mode
        self.single_observation_space = self._batch.observation_space()
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.single_action_space = spaces.Discrete(self._batch.masks.shape[1])
        self.action_space = MaskedMultiDiscrete(self._batch.masks)
        self._rows, self._are_over = np.arange(num_envs), np.zeros(num_envs, bool)

    def reset(
        self, *, seed: int | list[int] | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        if isinstance(seed, list):  # One generator draws the shops for all rows.
            seed = int(np.random.SeedSequence(seed).generate_state(1)[0])
        super().reset(seed=seed)
        _require_among(options, ("reset_mask",))
        rows = self._rows[(options or {}).get("reset_mask", slice(None))]
        self._batch.restart(rows, self.np_random)
        self._are_over[rows] = False
        seen = self._batch.observation(slice(None))
        return seen, _info(seen)

    def step(self, actions: Any) -> tuple[Observation, Any, Any, Any, Info]:
        batch, episodes, restarted = self._batch, self.episodes, self._are_over
        chosen, before = np.asarray(actions), episodes.values.copy()
        if chosen.shape != self._rows.shape or chosen.dtype.kind not in "iu":
            remedy = f"Give a whole number for each of the {self.num_envs} environments."
            raise InputError(f"the actions cannot be {quoted(actions)}", remedy)
        chosen = chosen.astype(np.int64)
        within = chosen.clip(0, batch.masks.shape[1] - 1)
        are_allowed = batch.masks[self._rows, within] & (within == chosen)
        are_illegal = ~are_allowed & ~restarted
        last_seen = batch.observation(are_illegal)
        # All rows step together, so one whose episode is ending anyway takes any candidate.
        batch.step(np.where(are_allowed, chosen, batch.masks.argmax(axis=1)))
        values, are_finished = episodes.values.copy(), episodes.finished & are_allowed & ~restarted
        if restarted.any():
            batch.restart(self._rows[restarted], self.np_random)
        seen = batch.observation(slice(None))
        for key, rows in last_seen.items():
            seen[key][are_illegal] = rows
        for row in are_illegal.nonzero()[0]:
            warnings.warn(_ILLEGAL, RuntimeWarning, stacklevel=2)
            values[row] = batch.worst_value(int(row))
        self._are_over = are_finished | are_illegal
        info = _info(
            seen,
            illegal_action=(are_illegal, are_illegal),
            makespan=(episodes.makespans, are_finished),
            objective=(values, are_finished),
        )
        rewards, never = np.where(restarted, 0, before - values), np.zeros(self.num_envs, bool)
        return seen, rewards, self._are_over.copy(), never, info

    def action_masks(self) -> NDArray[np.bool_]:
        """Give the allowed actions of each environment."""
        return self._batch.masks.copy()

    def render(self) -> Any:
        return tuple(map(self._batch.picture, range(self.num_envs))) if self.render_mode else None


def _require_among(options: Info | None, known: tuple[str, ...]) -> None:
    for key in (options or {}).keys() - known:
        remedy = "To change between shops, make the environment with a list of them."
        raise InputError(f"reset has no option {quoted(key)}", remedy)


def _info(seen: Observation, **columns: tuple[NDArray[Any], NDArray[np.bool_]]) -> Info:
    """Give a vector's masks and further columns, each with the rows that have it."""
    masks = seen["action_mask"]
    info: Info = {"action_mask": masks.copy(), "_action_mask": np.ones(len(masks), bool)}
    for key, (values, rows) in columns.items():
        if rows.any():
            info |= {key: values * rows, f"_{key}": rows.copy()}
    return info
