"""The JSON that jspga writes and trials read: job-shop-lib's matrices, with names as metadata."""

from jspga.formats.source import json_text
from jspga.model.instance import Instance


def render(instance: Instance) -> str:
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
    jobs, machines = (document["metadata"][key] for key in ("job_names", "machine_names"))
    rows = zip(jobs, document["machines_matrix"], document["duration_matrix"], strict=True)
    routes = {
        job: zip((machines[m] for m in route), lengths, strict=True) for job, route, lengths in rows
    }
    return Instance(routes, document["name"])
