"""Turns the usual encodings into schedules and their values, through the kernels."""

from collections import Counter
from itertools import chain, cycle
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jspga.algorithms.counting import EVALUATIONS
from jspga.dispatch.evaluator import kernel_for, schedule_of
from jspga.model.arrays import arrays_of, value_decimals
from jspga.model.checker import checked
from jspga.model.errors import InputError
from jspga.model.instance import CHOICE, Instance
from jspga.model.schedule import Schedule

_SEQUENCE = "A sequence names each job once for each of its operations, as instance.job_of does."
_MACHINES = "Give `machines` a number from instance.options(op) for each operation."
_ORDERS = "Give each machine a list of job numbers, with a job once for each of its visits."


def decode(
    instance: Instance, sequence: Any = None, *, orders: Any = None, machines: Any = None
) -> Schedule:
    """Build the schedule that starts each operation as early as a sequence, or orders, allow.

    In a `sequence` of job numbers, a job's k-th mention is its k-th operation. `orders[m]` lists
    the job numbers in the order in which machine m takes them. Where there is a choice,
    `machines` has a machine's number for each operation. Without it, each takes the one on which it
    ends first.
    """
    EVALUATIONS.add_decoding()
    batches = (None if given is None else [given] for given in (sequence, orders))
    values, starts, options = _decoded(instance, *batches, machines=machines)
    if values[0] < 0:
        cause = "these orders wait for each other in a circle"
        raise InputError(cause, "Use only those to which `evaluate` gives a finite value.")
    return checked(schedule_of(instance, starts, options))


def evaluate(
    instance: Instance, sequences: Any = None, *, orders: Any = None, machines: Any = None
) -> NDArray[np.float64]:
    """Give the objective for each of a batch of what `decode` takes. A deadlock gets infinity."""
    values, *_ = _decoded(instance, sequences, orders, machines=machines)
    EVALUATIONS.add_batch(len(values))
    return np.where(values < 0, np.inf, values / 10.0 ** value_decimals(instance))


def _decoded(
    instance: Instance, sequences: Any, orders: Any, *, machines: Any
) -> tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int32]]:
    """Return each row's objective in ticks, or -1, and the starts and options of the last."""
    if (sequences is None) == (orders is None):
        raise InputError("give either a sequence or orders", "See docs/algorithms.md.")
    by_machine, options = orders is not None, _options(instance, machines)
    if by_machine and options[0, 0] < 0:
        raise InputError("with a choice of machines, orders do not say enough", _MACHINES)
    on = arrays_of(instance).machine[options] if by_machine else np.zeros(options.shape, np.int64)
    rows = (
        _order_rows(instance, orders, on) if by_machine else _rows(instance, sequences, _SEQUENCE)
    )
    if len(options) not in (1, len(rows)):
        raise InputError(f"there are {len(options)} rows of machines for {len(rows)}", _MACHINES)
    values, starts = np.empty(len(rows)), np.empty(rows.shape[1], np.int64)
    chosen = np.empty(rows.shape[1], np.int32)
    kernel_for(instance).decode(rows, by_machine, options, values, starts, chosen)
    if (failed := values < 0).any():
        on = np.broadcast_to(on, rows.shape)[failed]
        _require_the_right_jobs(instance, rows[failed], on, by_machine)
    return values, starts, chosen


def _options(instance: Instance, machines: Any) -> NDArray[np.int32]:
    """Return the options for each row of a batch, or for all. -1 lets the kernel choose."""
    arrays, width = arrays_of(instance), len(instance.operations)
    if machines is None:
        free = CHOICE in instance.features
        return np.full((1, width), -1, np.int32) if free else np.arange(width, dtype=np.int32)[None]
    try:
        given = np.atleast_2d(np.asarray(machines))
    except ValueError:
        raise InputError("the machines are not one flat list", _MACHINES) from None
    if given.shape[1:] != (width,) or given.dtype.kind not in "iu" or not len(given):
        raise InputError(f"the machines are not {width} whole numbers", _MACHINES)
    known = arrays.operation * len(arrays.machines) + arrays.machine  # in order
    wanted = np.arange(width) * len(arrays.machines) + given.astype(np.int64)
    options = known.searchsorted(wanted).clip(max=len(known) - 1)
    for row, number in np.argwhere((arrays.machine[options] != given) | (known[options] != wanted)):
        cause = f"operation {number} cannot run on machine {given[row, number]}"
        raise InputError(cause, _MACHINES)
    return options.astype(np.int32)


def _order_rows(instance: Instance, batch: Any, on: NDArray[np.int64]) -> NDArray[np.int32]:
    visits = [np.bincount(row, minlength=len(instance.machine_names)).tolist() for row in on]
    if isinstance(batch, np.ndarray) and batch.ndim == 3:
        fits = all([batch.shape[2]] * batch.shape[1] == counts for counts in visits)
        rows: Any = batch.reshape(len(batch), batch.shape[1] * batch.shape[2])
    else:
        try:
            pairs = zip(batch, cycle(visits), strict=False)
            fits = all(list(map(len, orders)) == counts for orders, counts in pairs)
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


def _require_the_right_jobs(
    instance: Instance, rows: NDArray[np.int32], on: NDArray[np.int64], by_machine: bool
) -> None:
    """The kernel does not tell a wrong list from a deadlock."""
    jobs = len(instance.jobs)
    wanted, given = np.sort(on * jobs + instance.job_of), np.sort(np.sort(on) * jobs + rows)
    for row in np.flatnonzero((given != wanted).any(axis=1)):
        extra = Counter(given[row].tolist()) - Counter(wanted[row].tolist())
        machine, job = divmod(min(extra), jobs)
        where = f" in the order of machine {machine}" if by_machine else ""
        raise InputError(f"job {job} stands too often{where}", _ORDERS if by_machine else _SEQUENCE)
