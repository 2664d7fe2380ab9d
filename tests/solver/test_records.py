"""The schedules that the manual offers as records."""

import re

import jspga
from jspga.formats.shops import bounds
from jspga.formats.source.files import PROJECT

DOCS = PROJECT / "docs"


def test_each_record_is_feasible_and_beats_the_best_known_by_what_the_manual_says():
    manual = (DOCS / "solver.md").read_text(encoding="utf-8")
    rows = re.findall(r"\(records/(\w+)\.json\) \| (\d+) \| (\d+) \| (\d+) \|", manual)
    assert rows
    assert {name for name, *_ in rows} == {path.stem for path in (DOCS / "records").iterdir()}
    for name, *figures in rows:
        schedule = jspga.read_schedule(jspga.read_instance(name), DOCS / "records" / f"{name}.json")
        known = bounds.table()[name]
        assert jspga.check(schedule).feasible
        assert known.lower_bound <= schedule.makespan < known.best_known
        assert list(map(int, figures)) == [schedule.makespan, known.best_known, known.lower_bound]
