"""Writes a shop out again: as the keys of its JSON, and as the lines that its digest is of."""

from collections.abc import Iterator
from typing import Any

from jspga.model.clock import date_text
from jspga.model.names import numbering
from jspga.model.shop import Job, Shop
from jspga.model.times import Time, text


def described(shop: Shop) -> dict[str, Any]:
    machines = [
        {"name": one.name, **_stated(breaks=one.calendar.breaks, repeat=one.calendar.repeat)}
        for one in shop.resources
    ]
    setups = [
        {"machine": shop.resources[machine].name, "from": one, "to": other, "time": time}
        for (machine, one, other), time in shop.setups.items()
    ]
    parts = {"machines": machines, "jobs": [_job(shop, job) for job in shop.jobs]}
    return {"objective": shop.objective, **dating(shop), **parts, **_stated(setups=setups)}


def dating(shop: Shop) -> dict[str, Any]:
    return _stated(start=shop.start and date_text(shop.start), unit=shop.unit)


def canonical_lines(shop: Shop) -> Iterator[str]:
    """Machines and families go by the order of their names, so a file's own plays no part."""
    names = [resource.name for resource in shop.resources]
    numbers: Any = numbering(names) or dict(zip(names, names, strict=True))
    order = sorted(range(len(names)), key=lambda machine: numbers[names[machine]])
    rank = {machine: place for place, machine in enumerate(order)}
    named = sorted({family for _, *pair in shop.setups for family in pair})
    family = {name: place for place, name in enumerate(named)}
    for job in shop.jobs:
        due = " " if job.due is None else f"{text(job.due)} {text(job.weight)}"
        yield f"job {text(job.release)} due {due} after {sorted(job.after)}"
        for task in map(shop.tasks.__getitem__, job.operations):
            on = sorted(
                (rank[option.resources[0]], text(option.duration)) for option in task.options
            )
            yield f"on {on} family {family.get(task.family, '')} wait {text(task.wait)}"
            if task.earliest:
                yield f"earliest {text(task.earliest)}"
            if task.pin:
                yield f"pin {text(task.pin.start)} on {rank[task.pin.machine]}"
    for place, resource in enumerate(map(shop.resources.__getitem__, order)):
        yield from (f"break {place} {text(a)} {text(b)}" for a, b in resource.calendar.breaks)
        if repeat := resource.calendar.repeat:
            yield f"repeat {place} {text(repeat[0])} {text(repeat[1])}"
        if resource.set_up_for in family:
            yield f"set up {place} {family[resource.set_up_for]}"
    yield from sorted(
        f"set-up {rank[machine]} {family[one]} {family[other]} {text(time)}"
        for (machine, one, other), time in shop.setups.items()
    )


def moments_in(shop: Shop) -> Iterator[Time]:
    """Yield every time in the shop that is no duration."""
    yield from (time for job in shop.jobs for time in (job.release, job.due or 0))
    yield from (
        t for task in shop.tasks for t in (task.wait, task.pin.start if task.pin else task.earliest)
    )
    yield from shop.setups.values()
    for calendar in (resource.calendar for resource in shop.resources):
        yield from (moment for span in (*calendar.breaks, calendar.repeat or ()) for moment in span)


def _job(shop: Shop, job: Job) -> dict[str, Any]:
    operations = [
        {"on": {shop.resources[one.resources[0]].name: one.duration for one in task.options}}
        | _stated(family=task.family, wait=task.wait)
        for task in map(shop.tasks.__getitem__, job.operations)
    ]
    return {
        "name": job.name,
        **_stated(release=job.release),
        **({} if job.due is None else {"due": job.due}),
        **({} if job.weight == 1 else {"weight": job.weight}),
        **_stated(after=[shop.jobs[part].name for part in job.after]),
        "operations": operations,
    }


def _stated(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}
