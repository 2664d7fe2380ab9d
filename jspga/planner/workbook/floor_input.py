"""Declares what the reader asks of the floor. The folder floor/ answers from the log."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime

from jspga.formats.source.cells import Sheet
from jspga.model.times import Time
from jspga.planner.workbook.calendars import Change
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.pins import FloorPin
from jspga.planner.workbook.progress import Work
from jspga.planner.workbook.routings import Route
from jspga.planner.workbook.workbook import Workbook


class Floor:
    """Adds nothing to a workbook but the present moment, if that is known.

    The reader calls the methods in this order, with what the workbook has by then. So a
    floor can leave out whatever does not fit.
    """

    def __init__(self, now: datetime | None = None) -> None:
        self.now = now
        self.has_reports = False  # whether work has been reported, which counts as a sheet Progress
        self.pieces: dict[tuple[str, Time | None], Time] = {}  # of begun steps, from the reader
        self.pinned_in: list[str] = []  # the places of all pins, which the reader fills in
        self.lost_pins: set[str] = set()  # the places of those that collide, and are left out

    def __bool__(self) -> bool:
        """Tell whether the floor has anything to add."""
        return False

    def orders(self, products: Collection[str]) -> Sheet | None:
        """Give further orders, as a sheet like Orders."""
        return None

    def further_machines(self, machines: Machines) -> Mapping[str, str]:
        """Name further machines, each with the one that it is like."""
        return {}

    def amend(self, job: Order, route: Route) -> Route:
        """Change an order's terms, and give the routing that it then follows."""
        return route

    def hours(self, members: Mapping[str, list[str]]) -> Iterable[Change]:
        """Give breakdowns, absences and overtime. `members` has what each name stands for."""
        return ()

    def add_work(self, work: Work, book: Workbook, machines: Machines, jobs: list[Order]) -> None:
        """Continue the `work` of the sheet Progress with the floor's own reports."""

    def last_elsewhere(self, book: Workbook) -> Iterable[tuple[str, Time, str, str, Time]]:
        """Give each machine's last work, if it was for an order that is not planned.

        Each item has the machine, the end, the order, its product and the step.
        """
        return ()

    def pins(self) -> Iterable[FloorPin]:
        return ()
