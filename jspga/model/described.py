"""An instance as the plain lists and mappings that `Instance(**shop)` takes."""

from typing import Any

from jspga.model.calendar import Calendar
from jspga.model.clock import date_text
from jspga.model.instance import Instance, calendars


def described(instance: Instance) -> dict[str, Any]:
    names = instance.machine_names
    setups = [
        {"machine": names[machine], "from": one, "to": other, "time": time}
        for (machine, one, other), time in instance.setups.items()
    ]
    return {
        "name": instance.name,
        "objective": instance.objective,
        **dating(instance),
        "machines": list(map(described_machine, names, calendars(instance))),
        "jobs": [_job(instance, number) for number in range(len(instance.jobs))],
        **_stated(setups=setups),
    }


def described_machine(name: str, calendar: Calendar) -> dict[str, Any]:
    return {"name": name, **_stated(breaks=calendar.breaks, repeat=calendar.repeat)}


def dating(instance: Instance) -> dict[str, Any]:
    return _stated(start=instance.start and date_text(instance.start), unit=instance.unit)


def _job(instance: Instance, j: int) -> dict[str, Any]:
    names, due, weight = instance.machine_names, instance.dues[j], instance.weights[j]
    operations = [
        {"on": {names[machine]: time for machine, time in instance.options(op).items()}}
        | _stated(family=instance.families[op.number], wait=instance.waits[op.number])
        for op in instance.jobs[j]
    ]
    return {
        "name": instance.job_names[j],
        **_stated(release=instance.releases[j]),
        **({} if due is None else {"due": due}),
        **({} if weight == 1 else {"weight": weight}),
        **_stated(after=[instance.job_names[part] for part in instance.after[j]]),
        "operations": operations,
    }


def _stated(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}
