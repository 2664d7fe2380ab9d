"""Tests mappings: what they make of a user's tables, and what they refuse."""

import subprocess
import sys
import tarfile
from datetime import datetime
from pathlib import Path

import pytest
from boards import opened
from workshops import save

import jspga
from jspga.formats.source.files import PROJECT
from jspga.planner.mapping import database
from jspga.planner.mapping.writer import MappingWriter, is_unedited, sources_in

OPERATIONS = """Export of 1 March
Auftrag;Vorgang;Platz;Stunden;Status
0042;20;Mill;1,5;open
0042;10;Saw;0,5;open
0043;10;Saw;0,25;closed
"""
ROUTINGS = """SELECT Auftrag AS "Order", Vorgang AS Step, Platz AS Machine,
    "Stunden" * 60 AS Duration FROM ops WHERE Status <> 'closed'"""


def write(routings=ROUTINGS, operations=OPERATIONS, table="ops.csv"):
    Path("ops.csv").write_text(operations, "cp1252")
    rows = [["Nr", "Ende"], ["0042", "02.03.2027"]]
    save(Path("heads.xlsx"), {"Sheet1": rows, "Other": [["nothing"]]})
    text = f"""\
tables:
  ops: {table}
  heads: {{file: heads.xlsx, sheet: Sheet1, dates: day-first}}
sheets:
  Settings: {{Start: 2027-03-01 06:00}}
  Orders: {{from: heads, columns: {{Order: Nr, Due: Ende}}}}
  Routings: >
    {routings}
"""
    Path("shop.yaml").write_text(text, "utf-8")


def test_a_mapping_reads_title_rows_commas_dates_and_leading_zeros(cli):
    write()
    shop = jspga.read_instance("shop.yaml")
    assert (shop.job_names, shop.dues) == (("0042",), (42 * 60,))
    assert [(shop.machine_names[op.machine], op.duration) for op in shop.jobs[0]] == [
        ("Saw", 30),
        ("Mill", 90),
    ]
    assert cli("floor", "shop.yaml", "done", "0042", 10, "--at", "2027-03-01 07:00").code == 0
    assert "all done       2027-03-01 08:30" in cli("solve", "shop.yaml", "--iterations", 100).out


def test_the_board_follows_a_mappings_tables(cli):
    write()
    board = opened("shop.yaml")
    Path("ops.csv").write_text(OPERATIONS.replace("1,5", "3"))
    board.refresh()
    assert (board.state.schedule.makespan, board.state.present) == (210, datetime(2027, 3, 1, 6))


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        (
            dict(operations=OPERATIONS.replace("Stunden", "Std")),
            "no table has the column 'Stunden'",
        ),
        (
            dict(operations=OPERATIONS.replace("0,5", "n/a")),
            "ops.csv, line 4, column 'Stunden': 'n/a' stands among",
        ),
        (
            dict(table="{file: ops.csv, kinds: {Platz: number}}"),
            "line 3, column 'Platz': 'Mill' is not a number",
        ),
        (
            dict(table="{file: ops.csv, shet: x}"),
            "line 2: there is no key 'shet'. Did you mean sheet?",
        ),
        (dict(table="gone.csv"), "gone.csv: cannot be read"),
        (dict(table="heads.xlsx"), "it has several sheets"),
        (dict(routings=f"{ROUTINGS} AND 0"), "gets no rows"),
        (dict(routings="SELECT * FROM sqlite_master"), "may only read"),
        (dict(routings="SELECT load_extension('x')"), "may only read"),
        (dict(routings="SELECT * FROM pragma_database_list"), "may only read"),
        (dict(routings="SELECT 1; DELETE FROM ops"), "may only read"),
        (dict(routings="INSERT INTO ops SELECT * FROM ops"), "may only read"),
        (dict(routings="ATTACH (SELECT 'other.db') AS other"), "may only read"),
        (dict(routings="SELECT zeroblob(1000000000)"), "too big"),
        (
            dict(routings="WITH n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT i FROM n"),
            "over 1,000 rows",
        ),
        (
            dict(routings="WITH n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT max(i) FROM n"),
            "takes over",
        ),
    ],
)
def test_a_mistake_is_named_and_a_query_can_only_read(cli, monkeypatch, changed, words):
    monkeypatch.setattr(database, "MOST_SECONDS", 0.5 if "takes" in words else 60)
    monkeypatch.setattr(database, "MOST_ROWS", 1000)
    write(**changed)
    ran = cli("solve", "shop.yaml")
    assert (ran.code, words in ran.err, "(ops.csv" in ran.err) == (2, True, False), ran.err
    assert sorted(path.name for path in Path().iterdir()) == ["heads.xlsx", "ops.csv", "shop.yaml"]


def test_a_draft_plans_only_once_it_is_confirmed_and_is_not_written_over(cli):
    Path("ops.csv").write_text("Order,Step,Machine,Duration\nA,10,Saw,5\n")
    importing = "import", "ops.csv", "--out", "shop.yaml", "--no-browser"
    assert [cli(*importing).code for _ in range(2)] == [0, 0]
    draft = Path("shop.yaml").read_text()
    assert ("#   Machine (text): Saw" in draft, "is a draft" in cli("solve", "shop.yaml").err) == (
        True,
        True,
    )
    Path("shop.yaml").write_text(draft.replace("draft: true\n", ""))
    assert (cli("solve", "shop.yaml").code, cli(*importing).code) == (0, 2)


SHEETS = dict(
    Orders=[["Order", "Product", "Quantity"], ["A", "Pin", 2]],
    Routings=[
        ["Product", "Step", "Machine", "Time per piece"],
        ["Pin", 10, "Saw", 3],
        ["Pin", 20, "Mill", 4],
    ],
)


def test_a_folder_of_workbooks_and_swapped_settings_need_no_mapping(tmp_path):
    settings = [["Value", "Setting"], [datetime(2027, 3, 1, 6), "Start"], ["hours", "Unit"]]
    for name, rows in (SHEETS | {"Settings": settings}).items():
        save(tmp_path / f"{name}.xlsx", {"Sheet1": rows})
    shop = jspga.read_instance(tmp_path)
    assert (shop.start, shop.unit, list(shop.ticks)) == (datetime(2027, 3, 1, 6), "hours", [6, 8])


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (
            dict(Orders=[["Order", "Product", "Quantity", "Current Op"], ["A", "Pin", 2, 20]]),
            "jspga import",
        ),
        (
            dict(Routings=[*SHEETS["Routings"], ["Pin", 30, "[M2 M9]", 1]]),
            "may be a list of machines",
        ),
    ],
)
def test_what_may_bear_on_the_plan_stops_the_run(cli, sheets, words):
    ran = cli("solve", save(Path("shop.xlsx"), SHEETS | sheets))
    assert (ran.code, words in ran.err) == (2, True), ran.err


def test_a_routings_lines_in_another_order_than_the_rows_stop_the_run(cli):
    Path("ops.csv").write_text("Order,Rtg line,Machine,Duration\nA,0025,Mill,4\nA,0010,Saw,3\n")
    assert "'Rtg line' numbers the steps in another order" in cli("solve", "ops.csv").err


def test_matlab_with_a_comment_is_called_matlab(cli):
    Path("shop.m").write_text("% data\nJm = {[1 2],[2];[2],[1]};\nT = {[3 4],[2];[5],[1]};\n")
    assert "this is MATLAB code" in cli("solve", "shop.m").err


RECIPES = {
    "Odoo": dict(
        workorders="production_id,sequence,workcenter_id,duration_expected,state\n"
        "MO/1,100,Saw,30,ready\nMO/1,100,Mill,45,blocked\nMO/1,5,Saw,9,done\n"
    ),
    "ERPNext": dict(
        work_order="name,expected_delivery_date\nWO-1,2027-03-02\n",
        work_order_operation="parent,idx,workstation,time_in_mins,status\n"
        "WO-1,3,Mill,45,Pending\nWO-1,2,Saw,30,Pending\nWO-1,1,Saw,9,Completed\n",
    ),
    "SAP": dict(
        operations="AUFNR,VORNR,ARBPL,MGVRG,BMSCH,VGW01,VGE01,VGW02,VGE02\n"
        "0001,0010,Saw,50,100,15,MIN,0.5,H\n0001,0020,Mill,50,10,0.5,H,3,MIN\n"
    ),
}


@pytest.mark.parametrize("program", RECIPES)
def test_the_manuals_recipes_work_on_invented_data(tmp_path, program):
    section = (PROJECT / "docs/importing.md").read_text("utf-8").partition(f"### {program}")[2]
    (tmp_path / "shop.yaml").write_text(section.partition("```yaml")[2].partition("```")[0])
    for name, text in RECIPES[program].items():
        (tmp_path / f"{name}.csv").write_text(text)
    assert list(jspga.read_instance(tmp_path / "shop.yaml").ticks) == [30, 45]


def plain(table, routings, keys=""):
    Path("t.csv").write_text(table)
    text = f"tables:\n  t: {{file: t.csv{keys}}}\nsheets:\n  Routings: {routings}\n"
    Path("shop.yaml").write_text(text)


def durations(**hints):
    return [[op.duration for op in job] for job in jspga.read_instance("shop.yaml", **hints).jobs]


def answered(table, **answers):
    Path("t.csv").write_text(table)
    given = {key: ["t", own] if own in tuple("omsbe") else own for key, own in answers.items()}
    given = {"order": ["t", "o"], "machine": ["t", "m"], **given}
    text = MappingWriter(sources_in([Path("t.csv")], {}), Path()).yaml_for(given)
    Path("shop.yaml").write_text(text)
    return text


MINUTES = [{"column": ["t", "d"], "unit": "minutes", "per": "step"}]


@pytest.mark.parametrize("sql", ["d * 60", "60*t.d", 'coalesce("d", 0) * 60', "sum([d])"])
@pytest.mark.parametrize("cells", [("1,5", "02"), ("1:30", "0:45")])
def test_a_query_may_not_calculate_with_text(cli, sql, cells):
    table = "o;m;d\nA;Saw;{}\nB;Saw;{}\n".format(*cells)
    plain(table, f"SELECT o AS Job, m AS Machine, {sql} AS Duration FROM t")
    done = cli("solve", "shop.yaml")
    assert done.code == 2 and f"calculates with '{cells[0]}'" in done.err


def test_names_that_are_equal_as_numbers_stay_apart(cli):
    plain(
        "o,m,d\n7.1,Saw,5\n7.10,Mill,6\n", "{from: t, columns: {Job: o, Machine: m, Duration: d}}"
    )
    assert jspga.read_instance("shop.yaml").job_names == ("7.1", "7.10")


def test_a_table_taken_whole_obeys_its_key_or_else_the_flag(cli):
    table = "Job;Machine;Duration\nA;Saw;1.500\n"
    plain(table, "{from: t}", ", decimal: comma")
    assert durations() == [[1500]]
    plain(table, "SELECT * FROM t")
    assert durations(decimal="comma") == [[1500]]


def test_steps_that_began_together_stay_two_steps(cli):
    rows = "A,10,Saw,2027-03-01 08:00,2027-03-01 08:30\nA,20,Mill,2027-03-01 08:00,2027-03-01 12:00"
    answered(f"o,s,m,b,e\n{rows}\n", step="s", length="between", begin="b", end="e")
    assert durations() == [[30, 240]]


def test_rows_are_left_out_by_a_date_as_it_is_written(cli):
    table = "o,m,d,e\nA,Saw,5,25.02.2027\nB,Saw,6,26.02.2027\n"
    answered(table, times=MINUTES, filters=[{"column": ["t", "e"], "dropped": ["25.02.2027"]}])
    assert durations() == [[6]]


def test_repeats_need_a_step(cli):
    with pytest.raises(jspga.InputError, match="without the step"):
        answered("o,m,d\nA,Saw,5\nA,Saw,5\n", times=MINUTES, repeats="once")


def test_any_edit_of_a_saved_mapping_is_noticed(cli):
    text = answered("o,m,d\nA,Saw,5\n", times=MINUTES)
    assert is_unedited(text) and not is_unedited(text.replace("d: number", "d: text"))


@pytest.mark.parametrize("file", ["shop.yaml", "t.csv"])
def test_steps_that_are_equal_as_numbers_stop_the_run(cli, file):
    plain("Job,Step,Machine,Duration\nA,1.1,Saw,5\nA,1.10,Mill,6\n", "SELECT * FROM t")
    done = cli("solve", file)
    assert done.code == 2 and "the steps 1.1 and 1.10 are the same number" in done.err


@pytest.mark.parametrize("sql", ["(d) * 60", "cast(d AS REAL)", "(SELECT d) + 0"])
def test_arithmetic_on_a_time_is_noticed_inside_any_expression(cli, sql):
    table, query = "o,m,d\nA,Saw,1:30\n", f"SELECT o AS Job, m AS Machine, {sql} AS Duration FROM t"
    plain(table, query)
    assert "holds as text, in 'd' of t.csv (1:30)" in cli("solve", "shop.yaml").err
    plain(table, query, ", kinds: {d: duration}")
    assert durations() == [[5400 if "60" in sql else 90]]


def test_a_time_that_is_only_passed_on_needs_no_kind(cli):
    plain(
        "o,m,d,n\nA,Saw,1:30,4\n", "SELECT o AS Job, m AS Machine, d AS Duration FROM t WHERE n*2"
    )
    assert durations() == [[90]]


def test_times_as_written_add_up_and_a_blank_counts_only_if_that_was_said(cli):
    table = "o;m;d;e\nA;Saw;1:30;1,5 h\nA;Mill;0;\n"
    times = [{"column": ["t", own], "unit": "written", "per": "step"} for own in "de"]
    answered(table, times=times)
    assert "t.csv, line 3: e is blank" in cli("solve", "shop.yaml").err
    answered(table, times=[times[0], times[1] | {"blank": "zero"}])
    assert durations() == [[180, 0]]


@pytest.mark.parametrize("select", ["SELECT DISTINCT", "WITH x AS (SELECT 1 FROM ops) SELECT"])
def test_a_mistake_in_a_querys_row_names_the_users_own_rows(cli, select):
    write(
        f"""{select} Auftrag AS "Order", Platz AS Machine, Stunden * length(Ende) AS Duration
    FROM ops o LEFT JOIN heads ON Nr = Auftrag"""
    )
    assert "(from ops.csv, line 5 and no row of heads.xlsx" in cli("solve", "shop.yaml").err


def test_a_status_that_is_new_in_a_later_export_stops_the_run(cli):
    table = "o,m,d,s,e\nA,Saw,5,open,\nB,Saw,6,closed,\nC,Saw,7,open,2027-03-01\n"
    filters = [
        {"column": ["t", "s"], "dropped": ["closed"]},
        {"column": ["t", "e"], "when": "filled"},
    ]
    answered(table, times=MINUTES, filters=filters)
    assert durations() == [[5]]
    Path("t.csv").write_text(table.replace("closed", "Closed"))
    assert "t.csv, line 3, column 's': 'Closed' is new" in cli("solve", "shop.yaml").err


def test_steps_that_become_equal_as_numbers_in_a_later_export_stop_the_run(cli):
    answered(table := "o,s,m,d\nA,1.1,Saw,5\nA,1.2,Mill,6\n", times=MINUTES, step="s")
    Path("t.csv").write_text(table.replace("1.2", "1.10"))
    assert "are the same number" in cli("solve", "shop.yaml").err


def test_the_answers_settle_the_decimal_mark(cli):
    answered("o;m;d\nA;Saw;1.200\n", times=MINUTES, notation={"t": {"decimal": "comma"}})
    assert durations() == [[1200]]


def test_a_mixed_column_obeys_the_decimal_mark(cli):
    columns = "{from: t, columns: {Job: o, Machine: m, Duration: d}}"
    plain("o;m;d\nA;Saw;1.200\nB;Saw;1.300\nC;Saw;5 min\n", columns, ", decimal: comma")
    assert durations() == [[1200], [1300], [5]]


def test_what_a_join_leaves_out_is_named_and_an_empty_file_stops_nothing(tmp_path):
    tables = dict(ops="o,m,d\nA,Saw,5\nC,Saw,6\n", heads="o,n\nA,1\nB,2\n", empty="\n")
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    given = dict(order=["ops", "o"], machine=["ops", "m"], links=[[["ops", "o"], ["heads", "o"]]])
    given["times"] = [MINUTES[0] | {"column": ["ops", "d"]}]
    assert MappingWriter(sources_in([tmp_path], {}), tmp_path).left_out_by(given)[:2] == [
        "1 of the 2 rows of heads: line 3 (B).",
        "All that heads would add to 1 step, for which it has no row.",
    ]


def test_a_table_in_other_words_stops_once_and_no_column_is_guessed(cli):
    Path("ops.csv").write_text("Wafer,Step,Machine,Soak\nA,1,Saw,5\n")
    message = cli("solve", "ops.csv").err
    assert "no job or duration column" in message and "jspga import" in message
    assert "--column job=HEADER --column duration=HEADER" in message


def test_an_archive_holds_a_mapping_with_its_tables(cli):
    Path("maps").mkdir()
    plain("Job,Machine,Duration\nA,Saw,5\n", "{from: t}")
    Path("maps/shop.yaml").write_text(Path("shop.yaml").read_text().replace("t.csv", "../t.csv"))
    Path("study.yaml").write_text("instances: [maps/shop.yaml]\ntrials: 1\ngrid: {algorithm: spt}")
    command = sys.executable, "-m", "jspga", "reproduce", "study.yaml", "--archive"
    subprocess.run(command, check=True, capture_output=True)
    assert cli("verify", "results/study.tar.gz").code == 0
    with tarfile.open("results/study.tar.gz") as archive:
        archive.extractall("unpacked", filter="data")
    assert list(jspga.read_instance("unpacked/study/mappings/1/maps/shop.yaml").ticks) == [5]


@pytest.mark.parametrize("join", ['LEFT JOIN u USING ("k (no.)")', "NATURAL LEFT JOIN u"])
def test_a_join_compares_columns_that_the_query_does_not_select(cli, join):
    Path("u.csv").write_text("k (no.),n\n7,3\n")
    query = f"SELECT o AS Job, m AS Machine, d * coalesce(n, 1) AS Duration FROM t {join}"
    plain("k (no.),o,m,d\n7,A,Saw,5\n", query, "}\n  u: {file: u.csv")
    assert durations() == [[15]]


@pytest.mark.parametrize(
    ("duration", "condition", "words"),
    [
        ("5 + cast(z AS REAL)", "1", "holds as text, in 'z'"),
        ("5 * cast(q AS REAL)", "1", "holds as text, in 'q'"),
        ("5 + max(e) - min(e)", "1", "calculates with '2027-03-01'"),
        ("5", "s < 30", "compares it with the number 30"),
        ("5", "e <= '31.03.2027'", "compares its dates with 31.03.2027"),
    ],
)
def test_text_is_never_taken_for_a_number_in_silence(cli, duration, condition, words):
    query = f"SELECT o AS Job, m AS Machine, {duration} AS Duration FROM t WHERE {condition}"
    plain("o;m;z;q;e;s\nA;Saw;0:15;1,200 pcs;2027-03-01;0010\n", query)
    assert words in cli("convert", "shop.yaml", "--to", "json").err
