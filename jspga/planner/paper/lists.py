"""Prints a list of work for each machine and person, and a route card for each order."""

from collections.abc import Collection, Iterator

from jspga.model.calendar import Span
from jspga.model.duties import Duty, duties_of
from jspga.model.instance import Operation
from jspga.model.past import FINISHED
from jspga.model.schedule import Schedule, past_of, queues_of
from jspga.planner.paper.document import Document
from jspga.planner.paper.tables import Row, set_table
from jspga.planner.paper.wording import Wording

_LIST = {"Start": 12, "End": 12, "Order": 36, "Step": 7, "Pieces": 9, "": 25, "Done": 8}
_CARD = {
    "Step": 7,
    "Machine": 30,
    "Start": 13,
    "End": 13,
    "Pieces": 9,
    "Good": 9,
    "Scrap": 9,
    "Name": 12,
}


def add_lists(document: Document, plan: Schedule, span: Span, only: Collection[str]) -> None:
    """Add a list for each machine and person that has work in a span."""
    words, past, (begin, end) = Wording(plan), past_of(plan), span
    on_machines = (
        (name, True, [Duty(plan.start(op), plan.end(op), 0, op, False) for op in queue])
        for name, queue in zip(plan.instance.machine_names, queues_of(plan), strict=True)
    )
    of_people = ((person.name, False, duties) for person, duties in duties_of(plan))
    for name, is_a_machine, duties in (*on_machines, *of_people):
        duties = [d for d in duties if d.start < end and (d.end > begin or d.start >= begin)]
        duties = [duty for duty in duties if past.status(duty.op.number) != FINISHED]
        if duties and (name in only or not only):
            other = "People" if is_a_machine else "Machine"
            columns = {header or other: share for header, share in _LIST.items()}
            rows = _of_a_list(plan, words, duties, is_a_machine, span)
            set_table(document, name, [f"Work for {words.span(begin, end)}"], columns, rows, 2)


def _of_a_list(
    plan: Schedule, words: Wording, duties: list[Duty], is_a_machine: bool, span: Span
) -> Iterator[Row]:
    heading = ""
    for start, end, _, op, is_setup, _ in duties:
        if heading != words.day(shown := max(start, span[0])):
            yield (heading := words.day(shown))
        first = words.changeover(op) if is_a_machine else "The changeover." * is_setup
        order = plan.instance.job_names[op.job], words.about(op.job, "product"), words.due(op.job)
        other = words.people(op) if is_a_machine else plan.machines[op.job][op.step]
        yield [
            [words.moment(start, shown), words.status(op)],
            [words.moment(end, shown)],
            [*order, first],
            *([text] for text in (words.step(op), words.pieces(op), other, "")),
        ]


def add_cards(document: Document, plan: Schedule, span: Span, only: Collection[str]) -> None:
    """Add a card for each order that is named, or else for each that has work in a span."""
    words, instance, past = Wording(plan), plan.instance, past_of(plan)

    def is_in_the_span(op: Operation) -> bool:
        is_open = past.status(op.number) != FINISHED
        return is_open and plan.start(op) < span[1] and plan.end(op) >= span[0]

    for job, (name, ops) in enumerate(zip(instance.job_names, instance.jobs, strict=True)):
        if name in only if only else any(map(is_in_the_span, ops)):
            quantity, product = (words.about(job, key) for key in ("quantity", "product"))
            parts = ", ".join(instance.job_names[part] for part in instance.after[job])
            done = f"Planned to be complete {words.moment(plan.completions[job])}"
            remarks = [
                " × ".join(filter(None, [quantity, product])),
                (customer := words.about(job, "customer")) and f"For {customer}",
                parts and f"Waits for {parts}",
                "; ".join(filter(None, [done, words.due(job)])),
            ]
            rows = [
                [
                    [words.step(op)],
                    [plan.machines[job][op.step], words.people(op)],
                    [words.moment(plan.start(op)), words.status(op)],
                    *(
                        [text]
                        for text in (words.moment(plan.end(op)), words.pieces(op), "", "", "")
                    ),
                ]
                for op in ops
            ]
            set_table(document, name, remarks, _CARD, rows, 1)
