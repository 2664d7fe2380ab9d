"""Tests the mappings that answers give on several tables, also with a later export."""

from pathlib import Path

import pytest

import jspga
from jspga.planner.mapping.description import mapping_in
from jspga.planner.mapping.writer import MappingWriter, earlier_answers, is_unedited, sources_in

TABLES = dict(
    heads="no,due\nA,2027-03-05\n",
    ops="no,step,kind,run\nA,10,saw,5\nA,30,mill,6\nA,40,paint,7\n",
    park="name,kind,setup,state\nP,paint,1,up\nM1,mill,2,up\nM2,mill,2,up\nS,saw,3,up\nS2,saw,3,down\n",
)
ANSWERS = dict(
    order=["heads", "no"],
    step=["ops", "step"],
    machine=["park", "name"],
    times=[
        dict(column=own, unit="minutes", per="step") for own in (["park", "setup"], ["ops", "run"])
    ],
    links=[[["heads", "no"], ["ops", "no"]], [["ops", "kind"], ["park", "kind"]]],
    filters=[dict(column=["park", "state"], dropped=["down"])],
    start="2027-03-01T06:00",
)


def save(tables=TABLES, **answers):
    for name, text in tables.items():
        Path(f"{name}.csv").write_text(text)
    writer = MappingWriter(sources_in([Path()], {}), Path())
    Path("shop.yaml").write_text(writer.yaml_for(ANSWERS | answers))
    return writer


def route():
    shop = jspga.read_instance("shop.yaml")
    return [{shop.machine_names[m]: t for m, t in shop.options(op).items()} for op in shop.jobs[0]]


ROUTE = [{"S": 8}, {"M1": 8, "M2": 8}, {"P": 8}]


@pytest.mark.parametrize("answers", [{}, dict(step=None, steps="ops"), dict(repeats="sum")])
def test_steps_keep_their_order_and_their_choice_beside_a_gap(cli, answers):
    save(**answers)
    assert route() == ROUTE


def test_without_a_step_the_table_of_steps_is_asked_for(cli):
    with pytest.raises(jspga.InputError, match="which table has a row for each step"):
        save(step=None)


@pytest.mark.parametrize(
    ("table", "old", "new", "words"),
    [
        (
            "park",
            "3,up",
            "3,down",
            "ops.csv, line 2: no row of park that counts has the kind 'saw'",
        ),
        ("ops", "A,40", "a,40", "ops.csv, line 4: this step belongs to no row of heads"),
        ("ops", "A,40", ",40", "ops.csv, line 4: this step belongs to no row of heads"),
        (
            "heads",
            "05\n",
            "05\nB,\n",
            "heads.csv, line 3: no row of ops that counts has the no 'B'",
        ),
        ("ops", "saw,5\n", "saw,5\nA,10,saw,\n", "run is blank"),
        ("heads", "05\n", "05\nA,2027-03-05\n", "would be added twice"),
    ],
)
def test_a_later_export_loses_no_step_and_no_time_in_silence(cli, table, old, new, words):
    save(repeats="sum")
    Path(f"{table}.csv").write_text(TABLES[table].replace(old, new))
    ran = cli("convert", "shop.yaml", "--to", "json")
    assert (ran.code, words in ran.err) == (2, True), ran.err


def test_a_step_with_no_order_is_left_out_if_that_was_said(cli):
    save(TABLES | dict(ops=TABLES["ops"] + "B,10,saw,9\n"), strays="left out")
    assert route() == ROUTE


def test_shifts_may_name_a_machine_that_has_no_work_and_zeros_are_no_date(cli):
    shifts = "Machine,Days,From,To\nS2,Mon-Fri,6:00,14:00\n"
    heads = "no,due\nA,00.00.0000\nB,25.03.2027\n"
    tables = TABLES | dict(shifts=shifts, heads=heads, ops=TABLES["ops"] + "B,10,saw,9\n")
    save(tables, sheets=["shifts"], due=["heads", "due"])
    assert route() == ROUTE and jspga.read_instance("shop.yaml").dues[0] is None


def test_a_value_that_is_new_since_the_answers_must_be_answered(cli):
    rule = dict(column=["park", "state"], dropped=[], known=["up"])
    with pytest.raises(jspga.InputError, match="'down' is new"):
        save().content_for(ANSWERS | dict(filters=[rule]))


def test_the_start_may_be_moved_by_hand(cli):
    save()
    text = Path("shop.yaml").read_text().replace("03-01 06:00", "03-02 07:00")
    assert is_unedited(text)
    assert earlier_answers(mapping_in(text, Path()), {})["start"] == "2027-03-02T07:00"


@pytest.mark.parametrize(("answer", "steps"), [(None, None), ("left out", 2), ("blank", 3)])
def test_a_step_whose_row_a_filter_takes_from_another_table_is_asked_about(cli, answer, steps):
    park = "kind,setup,state\nsaw,3,down\nmill,2,up\npaint,1,up\n"
    times = [ANSWERS["times"][0] | {"blank": "zero"}, ANSWERS["times"][1]]
    save(TABLES | dict(park=park), machine=["ops", "kind"], times=times, lacking={"park": answer})
    if steps:
        assert len(route()) == steps
    else:
        assert "no row of park that counts" in cli("convert", "shop.yaml", "--to", "json").err


@pytest.mark.parametrize(
    ("rows", "answers", "words"),
    [
        ("M2,1,08:00,2027-03-01 09:00", {}, "on several machines"),
        ("M1,0,08:00,2027-03-01 09:00", dict(base=["t", "n"]), "for no piece at all"),
        ("M1,1,23:00,2027-03-01 22:00", dict(length="between"), "ends before it begins"),
    ],
)
def test_a_sum_hides_no_wrong_stretch(cli, rows, answers, words):
    rows = ["M1,1,06:00,2027-03-01 07:00", rows]
    table = "o,rowid,m,n,b,e\n" + "".join(f"A,10,{row[:5]}2027-03-01 {row[5:]}\n" for row in rows)
    keys = dict(order="o", step="rowid", machine="m", quantity="n", begin="b", end="e")
    given = {key: ["t", header] for key, header in keys.items()} | answers
    times = [dict(column=["t", "n"], unit="minutes", per="piece")]
    save(dict(t=table), times=times, links=[], filters=[], repeats="sum", **given)
    assert words in cli("convert", "shop.yaml", "--to", "json").err
