from jspga.study.report.tables import latex, markup


def test_text_is_escaped_in_latex_and_markdown():
    assert latex.escaped(r"\a_b$ 5% <{") == r"\textbackslash{}a\_b\$ 5\% \textless{}\{"
    assert markup.markdown_text("<b>a|*b*") == r"&lt;b&gt;a\|\*b\*"


def test_a_long_wide_latex_table_shrinks_wraps_and_goes_on_in_more_floats():
    rows = [
        ["Reading", *["Mean gap"] * 5],
        *([f"word {n} " * 12, *["1234.5"] * 5] for n in range(90)),
    ]
    text = latex.table(
        "t", "A caption", [latex.Panel(rows[0], rows[1:], [True, *[False] * 5], [], frozenset())]
    )
    assert text.count(r"\begin{table}") > 1 == text.count(r"\caption")
    assert text.count("1234.5") == 450
    assert r"\footnotesize" in text
    assert "{tabular}{p{" in text
    assert r"\setlength" not in latex.table(
        "t", "", [latex.Panel(["a"], [["1"]], [False], [], frozenset())]
    )
