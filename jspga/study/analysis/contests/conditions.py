"""The terms on which algorithms met, in sentences. Where those were not equal, it says so."""

from collections import defaultdict
from collections.abc import Iterator

from jspga.model.errors import listed
from jspga.study.analysis.contests.plan import Contest


def conditions(contest: Contest) -> Iterator[str]:
    cells = dict(zip(contest.contenders, contest.blocks[0], strict=True))
    untimed = [name for name, cell in cells.items() if not cell.values.get("time_limit")]
    if untimed and len(cells) > 1:
        who = "none" if len(untimed) == len(cells) else listed(untimed)
        had = "had a" if who == "none" else "had no"
        yield f"This is not at equal time: {who} {had} time limit."
    by_threads = defaultdict(list)
    for name, cell in cells.items():
        by_threads[cell.values.get("threads", 1)].append(name)
    if len(by_threads) > 1:
        parts = (f"{threads} for {listed(names)}" for threads, names in by_threads.items())
        yield f"The threads were {'; '.join(parts)}."
    if contest.time_limit:
        yield "Timed trials cannot be repeated exactly, and depend on the machine."
