"""An instance as job-shop-lib's JSON of two matrices. jspga writes it, with names as metadata."""

from typing import Any

from jspga.formats.source import json_text
from jspga.model import times
from jspga.model.errors import InputError, located, quoted
from jspga.model.instance import Instance
from jspga.model.names import name_of

FLEXIBLE = "jspga does not schedule flexible job shops: give each operation one machine."


def render(instance: Instance) -> str:
    return json_text.render(
        {
            "name": instance.name,
            "machines_matrix": [[op.machine for op in job] for job in instance.jobs],
            "duration_matrix": [[op.duration for op in job] for job in instance.jobs],
            "metadata": {"job_names": instance.job_names, "machine_names": instance.machine_names},
        }
    )


def read(document: dict[str, Any], name: str = "instance") -> Instance:
    machines, durations = _matrix(document, "machines_matrix"), _matrix(document, "duration_matrix")
    if len(machines) != len(durations):
        cause = f"machines_matrix has {len(machines)} rows and duration_matrix {len(durations)}"
        raise InputError(cause, "Give both a row for each job.")
    job_names, machine_names = _names(document, "job_names"), _names(document, "machine_names")
    if job_names and len(job_names) != len(machines):
        raise InputError(f"{len(job_names)} job_names for {len(machines)} jobs", "Name each once.")

    jobs = {}
    for j, (route, lengths) in enumerate(zip(machines, durations, strict=True)):
        with located(f"row {j + 1} of the matrices"):
            if len(route) != len(lengths):
                cause = f"{len(route)} machines and {len(lengths)} durations"
                raise InputError(cause, "Give each operation both.")
            jobs[job_names[j] if job_names else j] = [
                (_machine(machine, machine_names), times.duration(length))
                for machine, length in zip(route, lengths, strict=True)
            ]
    return Instance(jobs, own_name(document, name))


def own_name(document: dict[str, Any], otherwise: str) -> str:
    given = document.get("name", document.get("instance"))
    return given if isinstance(given, str) and given.strip() else otherwise


def only_machine(machine: Any) -> Any:
    """A machine, which flexible forms write as a list of one."""
    if isinstance(machine, list) and len(machine) > 1:
        raise InputError(f"an operation has a choice of machines, {quoted(machine)}", FLEXIBLE)
    return machine[0] if isinstance(machine, list) and machine else machine


def _machine(machine: Any, names: list[str]) -> str:
    machine = only_machine(machine)
    if not names:
        return name_of(machine, "M")
    if type(machine) is not int or not 0 <= machine < len(names):
        cause = f"machine {quoted(machine)} is not among the machine_names"
        raise InputError(cause, f"Use 0 to {len(names) - 1}.")
    return names[machine]


def _matrix(document: dict[str, Any], key: str) -> list[list[Any]]:
    matrix = document.get(key)
    if not isinstance(matrix, list) or not all(isinstance(row, list) for row in matrix):
        raise InputError(f"{key} is missing, or is not a list of lists", "Give it a row a job.")
    return matrix


def _names(document: dict[str, Any], key: str) -> list[str]:
    metadata = document.get("metadata")
    given = metadata.get(key, []) if isinstance(metadata, dict) else []
    names = list(map(name_of, given)) if isinstance(given, list) else None
    if names is None or len(set(names)) < len(names):
        raise InputError(f"{key} is not a list of different names", "Mend it, or leave it out.")
    return names
