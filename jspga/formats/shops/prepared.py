"""The JSON that jspga writes and trials read.

A classic shop is job-shop-lib's matrices, with names as metadata. Any other is as in real.py.
"""

from typing import Any

from jspga.formats.source import json_text
from jspga.model.description import in_usual_order
from jspga.model.instance import Instance, has_due_dates


def render(instance: Instance) -> str:
    usual = in_usual_order(instance.job_names) == instance.job_names
    if not (instance.is_classic and usual) or has_due_dates(instance):
        return json_text.render(_described(instance))
    return json_text.render(
        {
            "name": instance.name,
            "machines_matrix": [[op.machine for op in job] for job in instance.jobs],
            "duration_matrix": [[op.duration for op in job] for job in instance.jobs],
            "metadata": {"job_names": instance.job_names, "machine_names": instance.machine_names},
        }
    )


def read(text: str) -> Instance:
    """Only what `render` wrote, without the cost of the readers. arrays.py takes anyone's."""
    document = json_text.parse(text)
    if "jobs" in document:
        return Instance(**document)
    jobs, machines = (document["metadata"][key] for key in ("job_names", "machine_names"))
    rows = zip(jobs, document["machines_matrix"], document["duration_matrix"], strict=True)
    routes = {
        job: zip((machines[m] for m in route), lengths, strict=True) for job, route, lengths in rows
    }
    return Instance(routes, document["name"])


def _described(instance: Instance) -> dict[str, Any]:
    names = instance.machine_names
    machines = zip(names, instance.breaks, strict=True)
    setups = [
        {"machine": names[machine], "from": one, "to": other, "time": time}
        for (machine, one, other), time in instance.setups.items()
    ]
    return {
        "name": instance.name,
        "objective": instance.objective,
        "machines": [{"name": name, **_stated(breaks=breaks)} for name, breaks in machines],
        "jobs": [_job(instance, number) for number in range(len(instance.jobs))],
        **_stated(setups=setups),
    }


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
