"""Schedules many shops at once, one decision at a time. docs/learning.md is its manual."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from jspga.dispatch import features
from jspga.dispatch.evaluator import BY_COMPLETIONS, kernel_for, schedule_of
from jspga.dispatch.features import Observations, read_only
from jspga.dispatch.graph import Graph, Structure
from jspga.kernels.any_shop import EPISODES, EpisodeShop
from jspga.model.arrays import arrays_of, value_decimals
from jspga.model.errors import InputError, listed, plural, quoted, suggestion
from jspga.model.instance import CHOICE, RELEASES, SETUPS, Instance, kept_on_instance
from jspga.model.objective import objective_of, require_terms
from jspga.model.schedule import Schedule

CANDIDATES = ("non-delay", "active", "any")  # in the order of kernels/general/episode.hpp


class Episodes:
    """Episodes schedule a batch of shops. Each step places one operation in each shop.

    `candidates` is "non-delay", "active" or "any", and says which jobs the `mask` allows. The
    features have the `dtype` float64 or float32. The arrays have room for the most jobs and
    machines of any shop, or for the two numbers in `padded_to`. They are read-only views that
    the next step overwrites.
    """

    feature_names = features.OF_A_JOB
    machine_feature_names = features.OF_A_MACHINE
    option_feature_names = features.OF_AN_OPTION

    def __init__(
        self,
        instances: Instance | Iterable[Instance],
        candidates: str = "non-delay",
        *,
        dtype: DTypeLike = np.float64,
        padded_to: tuple[int, int] | None = None,
    ) -> None:
        if candidates not in CANDIDATES:
            remedy = f"{suggestion(candidates, CANDIDATES)}Allowed: {listed(CANDIDATES)}."
            raise InputError(f"candidates cannot be {quoted(candidates)}", remedy)
        if not (shops := _checked_shops(instances)):
            raise InputError("episodes need at least one instance", "Give a list of them.")
        room = size_of(shops) if padded_to is None else _checked_size(padded_to)
        self._allocate(shops, candidates, *room, _float(dtype))
        self.reset(instances=shops)

    def _allocate(
        self, shops: list[Instance], candidates: str, jobs: int, machines: int, dtype: np.dtype[Any]
    ) -> None:
        self._shops, self._candidates, self._room = list(shops), candidates, (jobs, machines)
        self._arrays = arrays = Observations.of_size(len(shops), jobs, machines, dtype)
        self._kernel = EPISODES[dtype.name](arrays)
        self._structure: Structure | None = None
        self.features = read_only(arrays.features)
        self.machine_features = read_only(arrays.machine_features)
        self.mask, self.finished = read_only(arrays.mask), read_only(arrays.finished)
        self.operations, self.machines = read_only(arrays.operations), read_only(arrays.machines)
        self.makespans, self.values = read_only(arrays.makespans), read_only(arrays.values)

    def __len__(self) -> int:
        return len(self._shops)

    def __repr__(self) -> str:
        return f"<Episodes of {plural(len(self), 'shop')}, {self.finished.sum():,} finished>"

    @property
    def instances(self) -> tuple[Instance, ...]:
        """Give the shop of each row."""
        return tuple(self._shops)

    @property
    def done(self) -> bool:
        """Tell whether every shop is finished."""
        return self._kernel.is_done()

    @property
    def machine_mask(self) -> NDArray[np.bool_]:
        """Give the candidates as shop × job × machine."""
        return self._by_option("machine_mask")

    @property
    def option_features(self) -> NDArray[Any]:
        """Give the features of each job's next operation, as shop × job × machine × feature."""
        return self._by_option("option_features")

    def _by_option(self, name: str) -> NDArray[Any]:
        if self._arrays.machine_mask is None:
            self._arrays = self._arrays.with_options()
            self._kernel.attach(self._arrays)
        return read_only(getattr(self._arrays, name))

    def step(self, jobs: ArrayLike, machines: ArrayLike | None = None) -> None:
        """Place the next operation of one job in each shop. A finished shop's action is ignored.

        Without `machines`, each operation takes the machine that `self.machines` has for its job.
        An action outside the mask raises an InputError, and then no shop has moved.
        """
        chosen = self._actions(jobs, "job")
        on = None if machines is None else self._actions(machines, "machine")
        if (row := self._kernel.step(chosen, on)) >= 0:
            raise self._no_candidate(row, int(chosen[row]), None if on is None else int(on[row]))

    def reset(
        self, rows: ArrayLike | None = None, instances: Iterable[Instance] | None = None
    ) -> None:
        """Begin again in all rows or in some, with the same shops or with one other for each."""
        numbers = self._rows(rows)
        shops = (
            [self._shops[n] for n in numbers] if instances is None else _checked_shops(instances)
        )
        if len(shops) != len(numbers):
            cause = f"there are {plural(len(shops), 'instance')} for {plural(len(numbers), 'row')}"
            raise InputError(cause, "Give one for each.")
        room = self._room
        for shop in shops:
            if len(shop.jobs) > room[0] or len(shop.machine_names) > room[1]:
                cause = "{} is larger than {} jobs and {} machines".format(shop.name, *room)
                raise InputError(cause, "Make the episodes with a larger `padded_to`.")
        candidates = CANDIDATES.index(self._candidates)
        for row, shop in zip(numbers, shops, strict=True):
            self._kernel.start(row, _for_the_kernel(shop), candidates)
            if shop is not self._shops[row]:
                self._shops[row], self._structure = shop, None

    def copy(self, rows: ArrayLike | None = None) -> "Episodes":
        """Give independent episodes in the state of all rows, or of some, which may repeat."""
        if not (numbers := self._rows(rows)):
            raise InputError("a copy needs at least one row", "Name one.")
        other, shops = object.__new__(type(self)), [self._shops[row] for row in numbers]
        other._allocate(shops, self._candidates, *self._room, self.features.dtype)
        other._kernel.copy(self._kernel, numbers)
        return other

    def __copy__(self) -> "Episodes":
        return self.copy()

    def __deepcopy__(self, memo: object) -> "Episodes":
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        actions = list(map(self._kernel.actions, range(len(self))))
        return _replayed, (self._shops, self._candidates, self.features.dtype, self._room, actions)

    def graph(self) -> Graph:
        """Give the disjunctive graphs of all shops as one graph, in arrays of its own."""
        self._structure = self._structure or Structure(self._shops)
        return self._structure.graph(self._placed(), self.features.dtype)

    def placements(self) -> list[tuple[NDArray[np.float64], NDArray[np.int64]]]:
        """Give each shop's starts and machines by operation. One not yet placed has NaN and -1."""
        found = []
        for shop, placed in zip(self._shops, self._placed_by_shop(), strict=True):
            starts, options, _ = placed.T
            machines = np.where(options < 0, -1, arrays_of(shop).machine[options])
            found.append((np.where(options < 0, np.nan, starts / 10**shop.decimals), machines))
        return found

    def schedules(self) -> list[Schedule]:
        """Give the schedule of each shop. All must be finished, as in a copy of some rows."""
        if not self.done:
            cause = f"shop {self.finished.argmin()} is not finished"
            raise InputError(cause, "Step until `done`, or take a `copy` of the finished rows.")
        pairs = zip(self._shops, self._placed_by_shop(), strict=True)
        return [schedule_of(shop, placed[:, 0], placed[:, 1]) for shop, placed in pairs]

    def _placed(self) -> NDArray[np.int64]:
        placed = np.empty((sum(len(shop.operations) for shop in self._shops), 3), np.int64)
        self._kernel.write_placed(placed)
        return placed

    def _placed_by_shop(self) -> list[NDArray[np.int64]]:
        return np.split(self._placed(), np.cumsum([len(s.operations) for s in self._shops[:-1]]))

    def _actions(self, given: ArrayLike, what: str) -> NDArray[np.int64]:
        actions = _as_array(given)
        if actions.dtype.kind not in "iu" or actions.size != len(self._shops) or actions.ndim > 1:
            cause = f"the {what}s are {actions.dtype} of shape {actions.shape}"
            remedy = (
                f"Give a whole number for each of the {len(self)} shops, as step(jobs, machines)."
            )
            raise InputError(cause, remedy)
        return np.ascontiguousarray(actions, np.int64)

    def _rows(self, given: ArrayLike | None) -> list[int]:
        """Read some rows, which may be given as NumPy indexes them, by numbers or by a mask."""
        try:
            index: Any = (
                slice(None) if given is None else np.asarray(given) if np.size(given) else []
            )
            rows: list[int] = np.arange(len(self))[index].ravel().tolist()
        except (IndexError, ValueError):
            remedy = f"Give whole numbers from 0 to {len(self) - 1}."
            raise InputError(f"the rows cannot be {quoted(given)}", remedy) from None
        return rows

    def _no_candidate(self, row: int, job: int, machine: int | None) -> InputError:
        where, jobs = f"shop {row} ({self._shops[row].name})", self.mask[row].nonzero()[0].tolist()
        if job not in jobs:
            cause = f"job {job} is not among the {self._candidates} candidates"
            return InputError(cause, f"The mask allows the jobs {listed(map(str, jobs))}.", where)
        machines = self.machine_mask[row, job].nonzero()[0].tolist()
        cause = f"job {job} on machine {machine} is not among the {self._candidates} candidates"
        return InputError(cause, f"The mask allows it on {listed(map(str, machines))}.", where)


def _replayed(
    shops: list[Instance],
    candidates: str,
    dtype: np.dtype[Any],
    room: tuple[int, int],
    actions: list[list[tuple[int, int]]],
) -> Episodes:
    """Make pickled episodes again. All rows step together, so one with fewer steps begins later."""
    episodes, rows = Episodes(shops, candidates, dtype=dtype, padded_to=room), np.arange(len(shops))
    counts = np.array(list(map(len, actions)))
    for left in range(counts.max(), 0, -1):
        jobs = episodes.mask.argmax(axis=1)
        machines = episodes.machines[rows, jobs]
        for row in rows[counts >= left]:
            jobs[row], machines[row] = actions[row][-left]
        episodes.step(jobs, machines)
        episodes.reset(counts == left - 1)
    return episodes


def size_of(shops: list[Instance]) -> tuple[int, int]:
    """Give the most jobs and the most machines that any of these shops has."""
    return max(len(s.jobs) for s in shops), max(len(s.machine_names) for s in shops)


def _as_array(given: Any) -> NDArray[Any]:
    try:
        return np.asarray(given)
    except ValueError:  # whose rows differ in length
        return np.asarray(given, object)


def _checked_shops(given: Any) -> list[Instance]:
    shops = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for shop in shops:
        if not isinstance(shop, Instance):
            remedy = "Give a list of what jspga.read_instance or jspga.generate makes."
            raise InputError(f"{quoted(shop)} is not an Instance", remedy)
        _for_the_kernel(shop)
    return shops


@kept_on_instance
def _for_the_kernel(shop: Instance) -> EpisodeShop:
    """Give a shop as the kernel's episodes take it, or refuse what they cannot plan."""
    if has := listed(name for name in shop.features if name not in (CHOICE, RELEASES, SETUPS)):
        remedy = "Use `solve` or a bundled dispatching rule, which take any shop."
        raise InputError(f"Episodes cannot plan with {has}, which {shop.name} has", remedy)
    require_terms(shop, "Episodes", BY_COMPLETIONS, f"Allowed: {listed(BY_COMPLETIONS)}.")
    decimals = shop.decimals, objective_of(shop).weight_decimals, value_decimals(shop)
    time, weight, value = (10.0**places for places in decimals)
    return EpisodeShop(
        kernel_for(shop), time, weight, value, [due is not None for due in shop.dues]
    )


def _checked_size(given: Any) -> tuple[int, int]:
    size = _as_array(given)
    if size.shape != (2,) or size.dtype.kind not in "iu" or size.min() < 1:
        raise InputError(f"padded_to cannot be {quoted(given)}", "Give (jobs, machines).")
    return int(size[0]), int(size[1])


def _float(given: Any) -> np.dtype[Any]:
    for name in EPISODES:
        if given in (name, getattr(np, name), np.dtype(name)):
            return np.dtype(name)
    raise InputError(f"dtype cannot be {quoted(given)}", "Allowed: np.float64, np.float32.")
