from jspga.study.report.tables import markup


def test_text_is_escaped_in_latex_and_markdown():
    assert markup.latex_text(r"\a_b$ 5% <{") == r"\textbackslash{}a\_b\$ 5\% \textless{}\{"
    assert markup.markdown_text("<b>a|*b*") == r"&lt;b&gt;a\|\*b\*"
