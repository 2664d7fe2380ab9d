"""No file is read as a shop that is not in it."""

import random
import re
from collections import Counter

import pytest
import savers
from hypothesis import given, settings
from hypothesis import strategies as st

import jspga
from jspga.formats.shops.forms import FORMS
from jspga.formats.source.files import PROJECT
from jspga.formats.tables.hints import Hints
from jspga.planner.floor.reading import reading_of

SEEDS = st.integers(0, 2**32)


def saved(form, seed):
    rng = random.Random(seed)
    routes = savers.shop(rng, square=form in savers.SQUARE or rng.random() < 0.5)
    rows, render, names = savers.SAVERS[form](routes, rng)
    return rng, rows, render, [[(names[m], time) for m, time in route] for route in routes]


def read(folder, content):
    """Give the routes that a file is read as, or else the message."""
    (path := folder.getbasetemp() / "shop").write_bytes(content)
    try:
        shop = jspga.read_instance(path)
    except jspga.InputError as error:
        assert str(error).startswith(str(path))
        return str(error)
    if shop.features:  # damage made a choice of machines, which the user is told
        return "a choice"
    return [[(shop.machine_names[op.machine], op.duration) for op in job] for job in shop.jobs]


def test_each_form_has_a_saver():
    assert {name.replace("-", "_") for name in FORMS} - savers.SAVERS.keys() == {"flow", "npy"}


@pytest.mark.parametrize("form", savers.SAVERS)
@given(seed=SEEDS)
@settings(max_examples=40)
def test_a_saved_shop_reads_back(tmp_path_factory, form, seed):
    """The reader may not stop, since none of these files gives cause."""
    _, rows, render, routes = saved(form, seed)
    found = read(tmp_path_factory, render(rows))
    assert not isinstance(found, str), found
    assert sorted(found) == sorted(routes)


@pytest.mark.parametrize("form", savers.SAVERS)
@given(seed=SEEDS)
@settings(max_examples=80)
def test_damage_is_refused_or_changes_only_what_was_damaged(tmp_path_factory, form, seed):
    rng, rows, render, routes = saved(form, seed)
    line = rng.randrange(len(rows))
    column = rng.randrange(len(rows[line]))
    old = rows[line][column]
    new = rng.choice(["", f"{old}x", f"x{old}", -1, 0, 3, 250, "#N/A", "?", None, None])
    if new is None:
        lost = rows.pop(line)
        if form == "by_machine" and lost[:2] == ["", "M1"]:
            return  # it is now a whole file of the other form
    elif "#" in str(new) and render.__qualname__.startswith("as_text"):
        return  # there it starts a comment
    else:
        rows[line][column] = new
    if isinstance(found := read(tmp_path_factory, render(rows)), str):
        return

    before, after = (Counter(step for route in shop for step in route) for shop in (routes, found))
    gone, come = list((before - after).elements()), list((after - before).elements())
    if new is None:  # nothing may tell that a line is missing, but no other may suffer
        assert come == []
        assert len(gone) <= len(lost) // 2
    elif old == "Set-up time":  # no longer a column of set-ups
        assert len(gone) == len(come)
    elif form == "machine_columns" and line == 0:  # a machine's name
        assert {machine for machine, _ in gone} <= {old}
        assert sorted(time for _, time in gone) == sorted(time for _, time in come)
    else:
        assert len(gone) == len(come) <= 1
        assert all(
            was[0] == now[0] or was[1] == now[1] for was, now in zip(gone, come, strict=True)
        )
    assert sum(route not in found for route in routes) <= (
        len(routes) if len(gone) > 1 and new is not None else 2
    )


@pytest.mark.parametrize("form", [form for form in FORMS if form != "npy"])
def test_the_manuals_example_is_in_its_form(tmp_path, form):
    manual = (PROJECT / "docs" / "formats.md").read_text(encoding="utf-8")
    example = re.search(rf"(?m)^\| `{form}` \| .*? \| (`.*`) \|$", manual)[1].replace("\\|", "|")
    lines = [re.findall("`(.*?)`", line) for line in example.split("<br>")]
    content = "".join(f"{line[0]}\n" for line in lines).encode()
    if len(lines[0]) == 2:
        sheets = ([cells.split(",") for cells in sheet] for sheet in zip(*lines, strict=True))
        content = savers.as_xlsx(dict(zip(("Routes", "Times"), sheets, strict=True)))
    (tmp_path / "shop").write_bytes(content)
    assert (
        reading_of(tmp_path / "shop", Hints(form="flow" if form == "flow" else None)).form == form
    )
