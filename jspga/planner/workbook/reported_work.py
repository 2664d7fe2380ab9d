"""Gives an order's steps what is known of their progress: reports, pauses and scrap."""

from bisect import bisect_left
from collections import defaultdict
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, groupby
from operator import attrgetter

from jspga.formats.shops.common.draft import Step
from jspga.model import times
from jspga.model.errors import InputError
from jspga.model.times import Time
from jspga.planner.workbook import lots, pauses, reported_lots, scrap
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.progress import Progress, Work
from jspga.planner.workbook.step_reports import machine_of, with_its_setup_timed, with_reports
from jspga.planner.workbook.workbook import Workbook
from jspga.planner.workbook.working_hours import WorkingHours


class ReportedWork:
    """Applies the progress of all steps. It notes in `closings` what depends on the moment."""

    def __init__(
        self,
        work: Work,
        book: Workbook,
        machines: Machines,
        hours: WorkingHours,
        now: datetime | None,
    ) -> None:
        self._work, self._book, self._machines, self._hours = work, book, machines, hours
        self._now = book.seconds(now) if now and book.start else None
        self.closings: set[datetime] = set()
        self.pieces: dict[tuple[str, Time | None], Time] = {}  # of each begun step, after scrap

    def apply(self, jobs: list[Order]) -> None:
        reported = {name for name, _ in self._work}
        for job in (job for job in jobs if job.name in reported):
            job.steps = self._steps_of(job)

    def _steps_of(self, job: Order) -> list[Step]:
        """Go through an order's steps in turn, each with the pieces that those before it leave."""
        found, kept = list[Step](), dict[int, Fraction]()  # the share that is left, by place
        for number, same in groupby(_with_places(job.steps), attrgetter("number")):
            steps, rows = list(same), self._work.get((job.name, number), [])
            as_ordered, first, name = steps, steps[0], f"{job.name} step {times.text(number or 0)}"
            share = min((kept.get(place, 1) for place in first.follows), default=1) if kept else 1
            if share < 1 or any(row.scrap or row.final_count is not None for row in rows):
                steps, share = self._after_scrap(steps, rows, Fraction(share), name)
            if share < 1:
                kept |= dict.fromkeys((step.place for step in steps), Fraction(share))
            if rows:
                self.pieces[job.name, number] = scrap.pieces_of(steps)
            try:
                for row in rows if lots.count_of(first) <= 1 else ():
                    _require_a_possible_count(row, as_ordered, name)
                found += self._reported(steps, rows, name) if rows else steps
            except InputError as error:
                table = rows[-1].table or job.table
                self._book.problems.add(table.sheet, rows[-1].where, error.cause, error.remedy)
                found += steps
        ends = kept.keys() - {place for step in found for place in step.follows}
        if ends and (ordered := found[-1].ordered):
            good = scrap.fewer(ordered, min(map(kept.__getitem__, ends)))
            short, whole = times.text(times.subtract(ordered, good)), times.text(ordered)
            cause = f"after scrap, {job.name} is {short} short of its {whole} pieces"
            self._book.draft.news.append(f"{cause}; to make up for them, add an order")
        return found

    def _after_scrap(
        self, steps: list[Step], rows: list[Progress], share: Fraction, name: str
    ) -> tuple[list[Step], Fraction]:
        """Give a step its share of the pieces, and find the share of its good ones that go on."""
        first, planned = steps[0], scrap.pieces_of(steps)
        if not (wanted := scrap.good_of(first, planned)):
            return steps, share
        pieces, final, lost = scrap.fewer(planned, share), None, None
        if lots.count_of(first) > 1:
            final, lost = reported_lots.counts_of(rows)
            is_over = sum(row.finished is not None for row in rows) >= lots.count_of(first)
            final = final if is_over or (not rows[1:] and lost == pieces - (final or 0)) else None
        elif rows:
            is_over = not steps[1:] or not rows[-1].is_partial
            final, lost = rows[-1].final_count if is_over else None, rows[-1].scrap
        good = scrap.good_of(first, pieces)
        if lost:
            so_far = max(row.done or 0 for row in rows)
            good = max(min(good, times.subtract(pieces, lost)), so_far) if final is None else final
        elif final is not None and final < good:
            short = f"{name} finished with {times.text(final)} of {times.text(good)} pieces"
            self._book.draft.news.append(f"{short}; to make up for the rest, add an order")
        steps = scrap.with_pieces(steps, pieces, self._machines) if share < 1 else steps
        return steps, min(Fraction(good) / Fraction(wanted), Fraction(1))

    def _reported(self, steps: list[Step], rows: list[Progress], name: str) -> list[Step]:
        if lots.count_of(steps[0]) > 1:
            return [*self._in_lots(steps[0], rows, name), *steps[1:]]
        if not steps[1:]:
            return self._in_stretches(steps[0], rows)
        if any(row.is_logged or row.stopped is not None for row in rows):
            return self._load_by_load(steps, rows)
        if rows[1:]:
            pairs = zip(steps, rows, strict=False)
            return [*(with_reports([step], row)[0] for step, row in pairs), *steps[len(rows) :]]
        self._note_a_short_whole(steps, rows[0], name)
        return with_reports(steps, rows[0])

    def _in_stretches(self, step: Step, rows: list[Progress]) -> list[Step]:
        """Make an operation of each stretch of a step or a load, and one of any rest."""
        *stopped, last = rows
        last = self._stopped_by_a_closing(step, last)
        has_made_all = bool(step.pieces) and (last.made or 0) >= (step.pieces or 0)
        if last.stopped is not None and (has_made_all or last.remaining == 0):
            last = last._replace(stopped=None, finished=last.stopped)
        stopped += [last] if last.stopped is not None else []
        if not stopped:
            return [self._with_report(step, step, last)]
        paused = pauses.cut(step, stopped, self._machines, self._hours, self._goes_on)
        if last.stopped is not None:
            return paused.with_rest([paused.rest])
        if not self._goes_on(stopped[-1], last) and last.started is not None:
            paused = paused._replace(prepared={})
        return paused.with_rest([self._with_report(paused.rest, step, last)])

    def _with_report(self, part: Step, whole: Step, row: Progress) -> Step:
        """Report on the last part of a step. The row's counts are those of the whole."""
        is_told = row.made or row.remaining is not None
        report = with_reports([whole if is_told else part], row)[0].report
        part = part.with_terms(progress=report)._replace(reported_in=row.place)
        if row.is_logged and row.is_running:
            return with_its_setup_timed(part, row, self._hours)
        return part

    def _in_lots(self, step: Step, rows: list[Progress], name: str) -> list[Step]:
        rows = [self._stopped_by_a_closing(step, row) for row in rows]
        stopped, others = reported_lots.as_stretches_and_lots(step, rows)
        paused = pauses.Paused([], step, {})
        if stopped:
            paused = pauses.cut(step, stopped, self._machines, self._hours, self._goes_on)
        notes = self._book.draft.notes
        found = reported_lots.cut(paused.rest, name, others, self._machines, notes)
        for lot, row in enumerate(others):
            _require_a_possible_count(row, [found[lot]], name)
            found[lot] = self._with_report(found[lot], found[lot], row)
        return paused.with_rest(found)

    def _load_by_load(self, waiting: list[Step], rows: list[Progress]) -> list[Step]:
        """Let each row take out of the oven the loads that it finishes or has counted."""
        found, stopped = list[Step](), list[Progress]()
        taken: Time = 0  # the pieces of the loads that are out
        last_out: Time | None = None
        for row in (row for row in rows if waiting):
            made = times.subtract(row.made or 0, taken)
            out = sum(pieces <= made for pieces in accumulate(s.pieces or 1 for s in waiting))
            if row.finished is not None:
                out = _loads_done(row, waiting, out, made, last_out)
                if not out:
                    continue
            ends = (at for at in (row.finished, row.stopped, row.counted) if at is not None)
            if out and (end := next(ends, None)) is not None:
                loads, waiting, last_out = waiting[:out], waiting[out:], end
                taken = times.add(taken, times.total(load.pieces or 0 for load in loads))
                over = row._replace(stopped=None, finished=end, done=None, remaining=None)
                if stopped and out == 1:
                    found += self._in_stretches(loads[0], [*stopped, over])
                else:
                    found += with_reports(loads, over)
                stopped = []
            elif row.stopped is not None:
                stopped.append(row._replace(done=None))
            elif not stopped:
                own = row._replace(done=made if made > 0 else None, scrap=None)
                return [*found, *with_reports(waiting, own)]
            else:
                stopped.append(row._replace(done=None))
        if stopped and waiting:
            return [*found, *self._in_stretches(waiting[0], stopped), *waiting[1:]]
        return [*found, *waiting]

    def _stopped_by_a_closing(self, step: Step, row: Progress) -> Progress:
        """Stop a running step whose machine is closed now, if another machine could go on."""
        machine, start = machine_of(step, row), self._book.start
        can_move = any(name != machine for name, _ in step.options)
        if not (row.is_running and machine and can_move and start):
            return row
        is_open_ended = machine in self._machines.loads or machine in self._machines.suppliers
        for begin, end in [] if is_open_ended else self._hours.closed(machine):
            if row.started is None or row.started < begin:
                stop = max(at for at in (begin, row.counted, row.set_up) if at is not None)
                if stop < end:
                    self.closings.add(start + timedelta(seconds=float(stop)))
                if self._now is not None and stop <= self._now < end:
                    return row._replace(stopped=stop)
        return row

    def _goes_on(self, earlier: Progress, later: Progress) -> bool:
        """Tell whether a stretch began where another had stopped, with nothing between."""
        if earlier.machine != later.machine or earlier.stopped is None or later.started is None:
            return False
        starts = self._starts[later.machine]
        is_next = bisect_left(starts, earlier.stopped) >= bisect_left(starts, later.started)
        return is_next and not later.follows_other_work

    @cached_property
    def _starts(self) -> dict[str | None, list[Time]]:
        found = defaultdict[str | None, list[Time]](list)
        for row in (row for rows in self._work.values() for row in rows):
            found[row.machine] += [] if row.started is None else [row.started]
        return defaultdict(list, {machine: sorted(own) for machine, own in found.items()})

    def _note_a_short_whole(self, steps: list[Step], row: Progress, name: str) -> None:
        """Point out a lone row that finishes several loads in less time than they take."""
        if row.started is None or row.finished is None:
            return
        if row.finished - row.started < sum(min(time for _, time in s.options) for s in steps):
            cause = f"took all {len(steps)} loads of {name} to be finished, in less than their time"
            remedy = "if some are left, clear Finished and give Pieces done"
            self._book.draft.notes.append(f"{cause}; {remedy}")


def _with_places(steps: list[Step]) -> list[Step]:
    """Say what each step follows, which a routing with no further columns has left unsaid."""
    if any(step.place for step in steps) or steps[0].number == steps[-1].number:
        return steps
    return [s._replace(place=at, follows=(at - 1,) if at else ()) for at, s in enumerate(steps)]


def _loads_done(
    row: Progress, waiting: list[Step], counted: int, made: Time, last_out: Time | None
) -> int:
    """Find how many loads a finished row takes out, of which its count covers `counted`.

    A Done only repeats what is known if its count is no higher than before, or if it has none and
    comes within half a load's time of the last load that was taken out.
    """
    if not row.is_partial or row.finished is None:
        return len(waiting)
    is_a_new_load = row.started is not None or last_out is None
    if row.final_count is not None:
        return max(counted, made > 0 or is_a_new_load)
    since = row.counted if counted else None if is_a_new_load else last_out
    shortest = min(time for _, time in waiting[0].options)
    is_repeated = since is not None and 2 * (row.finished - since) < shortest
    return min(counted + (not is_repeated), len(waiting))


def _require_a_possible_count(row: Progress, steps: list[Step], name: str) -> None:
    ordered = sum(step.pieces or 0 for step in steps)
    goes_by_pieces = row.finished is None and row.remaining is None and not row.is_logged
    if goes_by_pieces and row.done and not 0 < row.done <= ordered:
        whole = times.text(ordered) if ordered else "no quantity"
        cause = f"{name} has {times.text(row.done)} pieces done of {whole}"
        remedy = "Check the count and the order's Quantity, or fill in Remaining or Finished."
        raise InputError(cause, remedy)
