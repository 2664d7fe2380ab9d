"""From the usual encodings to schedules and makespans, through the kernels."""

from collections import Counter
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.timetables import Shop
from jspga.model.errors import InputError
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, from_ticks

_SEQUENCE = "A sequence names each job once for each of its operations, as instance.job_of does."
_ORDERS = "Give each machine a list of job numbers, with a job once for each of its visits."


def decode(instance: Instance, sequence: Any = None, *, orders: Any = None) -> Schedule:
    """The schedule with each operation as early as a sequence, or the machines' orders, allow.

    In a `sequence` of job numbers, a job's k-th mention is its k-th operation. `orders[m]` lists
    the job numbers in the order in which machine m takes them.
    """
    batches = (None if one is None else [one] for one in (sequence, orders))
    makespans, starts = _decoded(instance, *batches)
    if makespans[0] < 0:
        cause = "these orders wait for each other in a circle"
        raise InputError(cause, "Use only those to which `evaluate` gives a finite value.")
    return from_ticks(instance, starts.tolist())


def evaluate(
    instance: Instance, sequences: Any = None, *, orders: Any = None
) -> NDArray[np.float64]:
    """The makespans of a batch of what `decode` takes. Orders that deadlock get infinity."""
    makespans, _ = _decoded(instance, sequences, orders)
    return np.where(makespans < 0, np.inf, makespans / 10.0**instance.decimals)


@lru_cache(maxsize=8)
def kernel_for(instance: Instance) -> Shop:
    return Shop(instance.job_of, instance.machine_of, instance.ticks)


def _decoded(
    instance: Instance, sequences: Any, orders: Any
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each one's makespan in ticks, or -1, and the starts of the last."""
    if (sequences is None) == (orders is None):
        raise InputError("give either a sequence or orders", "See docs/your-own.md.")
    by_machine = orders is not None
    rows = _order_rows(instance, orders) if by_machine else _rows(instance, sequences, _SEQUENCE)
    makespans, starts = np.empty(len(rows), np.int64), np.empty(rows.shape[1], np.int64)
    kernel_for(instance).decode(rows, by_machine, makespans, starts)
    if len(failed := rows[makespans < 0]):
        _require_the_right_jobs(instance, failed, by_machine)
    return makespans, starts


def _order_rows(instance: Instance, batch: Any) -> NDArray[np.int32]:
    visits = np.bincount(instance.machine_of).tolist()
    if isinstance(batch, np.ndarray) and batch.ndim == 3:
        fits = [batch.shape[2]] * batch.shape[1] == visits
        rows: Any = batch.reshape(len(batch), batch.shape[1] * batch.shape[2])
    else:
        try:
            fits = all(list(map(len, orders)) == visits for orders in batch)
            rows = [list(chain(*orders)) for orders in batch]
        except TypeError:
            fits = False
    if not fits:
        raise InputError("the orders' lengths are not the machines' numbers of visits", _ORDERS)
    return _rows(instance, rows, _ORDERS)


def _rows(instance: Instance, batch: Any, remedy: str) -> NDArray[np.int32]:
    width = len(instance.operations)
    try:
        rows = np.asarray(batch) if len(batch) else np.empty((0, width), int)
    except (ValueError, TypeError):
        raise InputError("the rows are not lists of one length", remedy) from None
    if rows.shape[1:] != (width,) or rows.dtype.kind not in "iu":
        cause = f"each must be {width} whole numbers, and is {rows.dtype} of shape {rows.shape[1:]}"
        raise InputError(cause, remedy)
    if rows.size and not 0 <= rows.min() <= rows.max() < len(instance.jobs):
        raise InputError(f"job numbers run from 0 to {len(instance.jobs) - 1}", remedy)
    return np.ascontiguousarray(rows, np.int32)


def _require_the_right_jobs(instance: Instance, rows: NDArray[np.int32], by_machine: bool) -> None:
    """The kernel does not tell a wrong list from a deadlock."""
    jobs, machines = len(instance.jobs), instance.machine_of.astype(np.int64) * by_machine
    wanted = np.sort(machines * jobs + instance.job_of)
    given = np.sort(np.sort(machines) * jobs + rows)
    for row in given[(given != wanted).any(axis=1)]:
        machine, job = divmod(min(Counter(row.tolist()) - Counter(wanted.tolist())), jobs)
        where = f" in the order of machine {machine}" * by_machine
        raise InputError(f"job {job} stands too often{where}", _ORDERS if by_machine else _SEQUENCE)
