"""Tests what stands on the printed pages, and that all of it can be read."""

import re
from pathlib import Path

import pytest
from matplotlib.backends.backend_pdf import RendererPdf
from planned_shops import busy_workbook
from workshops import save

import jspga

LONG = r"Pos_1 $x^2$ 100% Nachlieferung für das Werk Süd, zweiter Teil, bitte sofort"


@pytest.fixture
def texts(monkeypatch):
    """Collect each text that is drawn, as its words, size, left, right and height on the page."""
    found, draw = [], RendererPdf.draw_text

    def recorded(renderer, pen, x, y, words, font, angle):
        width = 0 if angle else renderer.get_text_width_height_descent(words, font, False)[0]
        found.append((words, font.get_size(), x, x + width, y))
        draw(renderer, pen, x, y, words, font, angle)

    monkeypatch.setattr(RendererPdf, "draw_text", recorded)
    return found


@pytest.fixture
def planned(cli, tmp_path):
    sheets = busy_workbook(0)
    sheets["Orders"][1][0] = LONG
    save(tmp_path / "shop.xlsx", sheets)
    assert cli("solve", "shop.xlsx", "--iterations", 2000, "--out", "plan.xlsx").code == 0
    return jspga.read_schedule(jspga.read_instance("shop.xlsx"), "plan.xlsx")


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
@pytest.mark.parametrize("kind", ["lists", "cards", "chart"])
def test_all_type_has_nine_points_and_lies_within_the_margins(
    cli, planned, texts, kind, paper, size
):
    flags = kind, "--paper", paper, "--out", "out.pdf"
    assert [cli("print", "shop.xlsx", "plan.xlsx", *flags).code for _ in range(2)] == [0, 0]
    width, height = size[::-1] if kind == "chart" else size
    box = re.search(rb"MediaBox \[ 0 0 (\S+) (\S+)", Path("out.pdf").read_bytes()).groups()
    assert [round(float(side)) for side in box] == [width, height]
    words, sizes, lefts, rights, heights = zip(*texts, strict=True)
    assert min(sizes) >= 9
    assert min(*lefts, *heights, width - max(rights), height - max(heights)) > 30
    assert {f"N{n}" for n in range(1, 9)} <= {text.removeprefix("!") for text in words}
    assert kind == "chart" or LONG in " ".join(words)


def test_a_days_list_has_just_that_days_work(planned, texts):
    jspga.write_paper(
        planned, "lists", "out.pdf", begin="2027-03-02", end="2027-03-02", only="Paint"
    )
    frame = planned.to_dataframe().query(
        "machine == 'Paint' and '2027-03-02' < end and start < '2027-03-03'"
    )
    names = [name for name in frame.sort_values("start").job if name != LONG]
    assert [words for words, *_ in texts if re.fullmatch(r"N\d", words)] == names != []


def test_a_shop_with_no_dates_is_printed_too(tmp_path, texts):
    plan = jspga.random_active_schedule(jspga.read_instance("ft06"), seed=0)
    for kind in "lists", "cards", "chart":
        jspga.write_paper(plan, kind, tmp_path / "out.pdf")
    assert sum(words == plan.instance.job_names[0] for words, *_ in texts) > 7


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--from", "2027-06-01"], "The plan has work for Mon 1 Mar"),
        (["--from", "2027-03-03", "--to", "2027-03-01"], "ends before it begins"),
        (["--only", "paint"], "Did you mean Paint?"),
        (["--from", "soon"], "is not a date"),
    ],
)
def test_what_cannot_be_printed_is_told(cli, planned, flags, cause):
    ran = cli("print", "shop.xlsx", "plan.xlsx", "lists", *flags, "--out", "out.pdf")
    assert (ran.code, cause in ran.err, Path("out.pdf").exists()) == (2, True, False), ran.err
