"""jspga solves job shops with genetic algorithms. docs/python.md shows these names in use.

Only what is listed here is public. Each name is imported on first use, so that a trial's process
pays for NumPy alone.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

if TYPE_CHECKING:
    from jspga.algorithms.decoding import decode as decode
    from jspga.algorithms.decoding import evaluate as evaluate
    from jspga.algorithms.running import run as run
    from jspga.api.deciding import advise as advise
    from jspga.api.deciding import load as load
    from jspga.api.deciding import quote as quote
    from jspga.api.deciding import review as review
    from jspga.api.deciding import risk as risk
    from jspga.api.deciding import what_if as what_if
    from jspga.api.reading import read_instance as read_instance
    from jspga.api.solving import solve as solve
    from jspga.charts.chart_file import write_gantt as write_gantt
    from jspga.charts.gantt import plot_gantt as plot_gantt
    from jspga.dispatch.episodes import Episodes as Episodes
    from jspga.formats.schedules.reading import read_schedule as read_schedule
    from jspga.formats.shops.generators import generate as generate
    from jspga.formats.shops.shop_writer import write_instance as write_instance
    from jspga.kernels.batch import keep_and_fill as keep_and_fill
    from jspga.model.checker import Verdict as Verdict
    from jspga.model.checker import check as check
    from jspga.model.errors import InputError as InputError
    from jspga.model.giffler_thompson import active_schedules as active_schedules
    from jspga.model.giffler_thompson import random_active_schedule as random_active_schedule
    from jspga.model.instance import Instance as Instance
    from jspga.model.result import Result as Result
    from jspga.model.schedule import Schedule as Schedule
    from jspga.planner.decisions.findings import Findings as Findings
    from jspga.planner.paper.printing import write_paper as write_paper
    from jspga.planner.workbook.plan_tables import plan_tables as plan_tables
    from jspga.planner.workbook.schedule_writer import write_schedule as write_schedule
    from jspga.planner.workbook.template import write_template as write_template

_HOMES = {
    "Episodes": "dispatch.episodes",
    "Findings": "planner.decisions.findings",
    "InputError": "model.errors",
    "Instance": "model.public_instance",
    "Result": "model.result",
    "Schedule": "model.schedule",
    "Verdict": "model.checker",
    "active_schedules": "model.giffler_thompson",
    "advise": "api.deciding",
    "check": "model.checker",
    "decode": "algorithms.decoding",
    "evaluate": "algorithms.decoding",
    "generate": "formats.shops.generators",
    "keep_and_fill": "kernels.batch",
    "load": "api.deciding",
    "plan_tables": "planner.workbook.plan_tables",
    "plot_gantt": "charts.gantt",
    "quote": "api.deciding",
    "random_active_schedule": "model.giffler_thompson",
    "read_instance": "api.reading",
    "read_schedule": "formats.schedules.reading",
    "review": "api.deciding",
    "risk": "api.deciding",
    "run": "algorithms.running",
    "solve": "api.solving",
    "what_if": "api.deciding",
    "write_gantt": "charts.chart_file",
    "write_instance": "formats.shops.shop_writer",
    "write_paper": "planner.paper.printing",
    "write_schedule": "planner.workbook.schedule_writer",
    "write_template": "planner.workbook.template",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'jspga' has no attribute {name!r}")
    return getattr(importlib.import_module(f"jspga.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
