"""Writes a shop out again: as the keys of its JSON, and as the lines that its digest is of."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from functools import cache
from itertools import product
from operator import itemgetter
from typing import Any

from jspga.model.clock import date_text
from jspga.model.names import numbering
from jspga.model.setups import ANY, Setups
from jspga.model.shop import Job, Need, Report, Resource, Shop, Task
from jspga.model.terms import factors_of
from jspga.model.times import Time, text

# Up to so many pairs of families, a digest lists each pair's set-up, however the shop states them.
_MOST_PAIRS = 3_000_000


def described(shop: Shop) -> dict[str, Any]:
    machines, others = (list(map(_resource, some)) for some in _split(shop))
    setups = [
        {"machine": shop.resources[m].name, "from": before or ANY, "to": after or ANY, "time": time}
        for (m, before, after), time in shop.setups.stated.items()
    ]
    parts = {
        "machines": machines,
        **_stated(resources=others),
        "jobs": [_job(shop, job) for job in shop.jobs],
    }
    return {"objective": shop.objective, **dating(shop), **parts, **_stated(setups=setups)}


def dating(shop: Shop) -> dict[str, Any]:
    return _stated(start=shop.start and date_text(shop.start), unit=shop.unit)


def canonical_lines(shop: Shop) -> Iterator[str]:
    """Yield the lines of a shop's digest. Machines and families are numbered by their names."""
    names = [resource.name for resource in _split(shop)[0]]
    numbers: Any = numbering(names) or dict(zip(names, names, strict=True))
    order = sorted(range(len(names)), key=lambda machine: numbers[names[machine]])
    order += sorted(range(shop.machines, len(shop.resources)), key=lambda n: shop.resources[n].name)
    rank = {machine: place for place, machine in enumerate(order)}
    named = sorted(_families_with_setups(shop.setups))
    if any(resource.capacity for resource in shop.resources):  # whose loads go by family
        named = sorted({*named, *(task.family for task in shop.tasks)})
    family: dict[str | None, int] = {name: place for place, name in enumerate(named)}
    counts_flow = factors_of(shop.objective).flow_time
    for job in shop.jobs:
        due = " " if job.due is None else f"{text(job.due)} {text(job.weight)}"
        yield f"job {text(job.release)} due {due} after {sorted(job.after)}"
        if job.deadline is not None:
            yield f"deadline {text(job.deadline)}"
        if job.earliest_end:
            yield f"earliest end {text(job.earliest_end)}"
        if counts_flow and job.due is None and job.weight != 1:
            yield f"weight {text(job.weight)}"
        for task in map(shop.tasks.__getitem__, job.operations):
            on = sorted((rank[machine], text(duration)) for machine, duration in task.options)
            yield f"on {on} family {family.get(task.family, '')} wait {text(task.wait)}"
            if task.earliest:
                yield f"earliest {text(task.earliest)}"
            if task.pin:
                yield f"pin {text(task.pin.start)} on {rank[task.pin.machine]}"
            for need in task.needs:
                length = "" if need.length is None else f" for {text(need.length)}"
                share = "" if need.share == 1 else f" share {text(need.share)}"
                handover = " handover" if need.hands_over else ""
                yield f"need {sorted(map(rank.__getitem__, need.one_of))}{length}{share}{handover}"
            if task.overlap:
                yield f"overlap {text(task.overlap.after)} {text(task.overlap.behind)}"
            if task.size != 1:
                yield f"size {text(task.size)}"
            yield from _lines_of_rules(task, rank)
            if report := task.report:
                moments = report.started, report.finished, report.remaining
                stated = ["" if moment is None else text(moment) for moment in moments]
                machine = None if report.machine is None else rank[report.machine]
                yield f"progress {stated} on {machine}"
                if report.counted is not None:
                    yield f"counted {text(report.counted)}"
    for place, resource in enumerate(map(shop.resources.__getitem__, order)):
        yield from (f"break {place} {text(a)} {text(b)}" for a, b in resource.calendar.breaks)
        if repeat := resource.calendar.repeat:
            yield f"repeat {place} {text(repeat[0])} {text(repeat[1])}"
        if resource.capacity:
            yield f"oven {place} {text(resource.capacity)}"
        yield from (f"closed {place} {text(a)} {text(b)}" for a, b in resource.closed)
        if resource.is_unlimited:
            yield f"unlimited {place}"
        if resource.set_up_for and resource.set_up_for in family:
            yield f"set up {place} {family[resource.set_up_for]}"
    yield from _lines_of_setups(shop.setups, rank, family)


def _is_listed_by_pairs(setups: Setups) -> bool:
    """Tell whether entries for any family are spelt out in the digest, one row at a time."""
    return setups.has_any and len(setups.machines) * len(setups.families) ** 2 <= _MOST_PAIRS


def _families_with_setups(setups: Setups) -> set[str]:
    every = setups.named.union(setups.families if setups.has_any else ())
    if not _is_listed_by_pairs(setups):
        return set(every)
    found: set[str] = set()
    for machine, before in product(setups.machines, every):
        if row := setups.row(machine, before):
            found.update(row, [before])
    return found


def _lines_of_setups(
    setups: Setups, rank: Mapping[int, int], family: Mapping[Any, int]
) -> Iterator[str]:
    """Yield the lines in the order of their texts."""
    length = cache(lambda time: "never" if time is None else text(time))
    if not _is_listed_by_pairs(setups):
        yield from sorted(
            f"set-up {rank[m]} {family.get(before, ANY)} {family.get(after, ANY)} {length(time)}"
            for (m, before, after), time in setups.stated.items()
        )
        return
    numbers = dict(sorted(((name, str(n)) for name, n in family.items()), key=itemgetter(1)))
    for machine, before in product(sorted(setups.machines, key=lambda m: str(rank[m])), numbers):
        head, row = f"set-up {rank[machine]} {numbers[before]}", setups.row(machine, before)
        yield from (
            f"{head} {n} {length(row[after])}" for after, n in numbers.items() if after in row
        )


def _lines_of_rules(task: Task, rank: Mapping[int, int]) -> Iterator[str]:
    if task.max_wait is not None:
        yield f"longest wait {text(task.max_wait)}"
    if task.blocks:
        yield "blocks"
    if task.after_steps is not None:
        yield f"after steps {list(task.after_steps)}"
    if task.lot:
        yield f"lot {task.lot!r}"
    for name, amounts in ("tear-down", task.teardowns), ("own set-up", task.own_setups):
        if amounts:
            places = (rank[option.machine] for option in task.options)
            yield f"{name} {sorted(zip(places, map(text, amounts), strict=True))}"


def moments_in(shop: Shop) -> Iterator[Time]:
    """Yield every time in the shop that is no duration."""
    for job in shop.jobs:
        yield from (job.release, job.due or 0, job.deadline or 0, job.earliest_end)
    for task in {id(task): task for task in shop.tasks}.values():
        yield from (task.wait, task.earliest, task.pin.start if task.pin else 0)
        yield from (task.max_wait or 0, *task.teardowns, *task.own_setups)
        yield from (need.length or 0 for need in task.needs)
        if report := task.report:
            yield from (report.started or 0, report.finished or 0, report.remaining or 0)
            yield report.counted or 0
        yield from (task.overlap.after, task.overlap.behind) if task.overlap else ()
    yield from filter(None, shop.setups.stated.values())
    yield from (moment for machine in shop.resources for span in machine.closed for moment in span)
    for calendar in (resource.calendar for resource in shop.resources):
        yield from (moment for span in (*calendar.breaks, calendar.repeat or ()) for moment in span)


def _split(shop: Shop) -> tuple[tuple[Resource, ...], tuple[Resource, ...]]:
    return shop.resources[: shop.machines], shop.resources[shop.machines :]


def _resource(resource: Resource) -> dict[str, Any]:
    hours = _stated(breaks=resource.calendar.breaks, repeat=resource.calendar.repeat)
    more = _stated(
        family=resource.set_up_for,
        capacity=resource.capacity,
        closed=resource.closed,
        unlimited=resource.is_unlimited,
        people=list(map(_resource, resource.people)),
    )
    return {"name": resource.name, **hours, **more}


def _operation(shop: Shop, task: Task) -> dict[str, Any]:
    on = {shop.resources[option.machine].name: option.duration for option in task.options}
    needs = [_need(shop, need) for need in task.needs]
    overlap = task.overlap and {"after": task.overlap.after, "behind": task.overlap.behind}
    return {
        "on": on,
        **_stated(family=task.family, wait=task.wait, needs=needs, overlap=overlap),
        **({} if task.size == 1 else {"size": task.size}),
        **_stated(earliest=task.earliest),
        **({"start": task.pin.start} if task.pin else {}),
        **({"progress": _progress(shop, task.report)} if task.report else {}),
        **({} if task.max_wait is None else {"max_wait": task.max_wait}),
        **({} if task.after_steps is None else {"after_steps": list(task.after_steps)}),
        **_stated(blocks=task.blocks, teardown=_by_machine(on, task.teardowns)),
        **_stated(setup=_by_machine(on, task.own_setups), lot=task.lot),
    }


def _need(shop: Shop, need: Need) -> dict[str, Any]:
    return {
        "one_of": [shop.resources[member].name for member in need.one_of],
        **({} if need.length is None else {"for": need.length}),
        **({} if need.share == 1 else {"share": need.share}),
        **_stated(handover=need.hands_over),
    }


def _by_machine(machines: Iterable[str], amounts: tuple[Time, ...]) -> Any:
    """Write one amount if it is the same on all machines, and else one for each."""
    is_alike = len(set(amounts)) == 1
    return amounts[0] if is_alike else dict(zip(machines, amounts, strict=False))


def _progress(shop: Shop, report: Report) -> dict[str, Any]:
    machine = None if report.machine is None else shop.resources[report.machine].name
    stated = asdict(report) | {"machine": machine}
    given = ((key, value) for key, value in stated.items() if value is not False)
    return {key: value for key, value in given if value not in (None, "")}


def _job(shop: Shop, job: Job) -> dict[str, Any]:
    operations = [_operation(shop, shop.tasks[number]) for number in job.operations]
    return {
        "name": job.name,
        **_stated(release=job.release),
        **({} if job.due is None else {"due": job.due}),
        **({} if job.deadline is None else {"deadline": job.deadline}),
        **_stated(earliest_end=job.earliest_end),
        **({} if job.weight == 1 else {"weight": job.weight}),
        **_stated(after=[shop.jobs[part].name for part in job.after]),
        "operations": operations,
    }


def _stated(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}
