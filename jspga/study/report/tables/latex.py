"""A table as LaTeX that needs no package, and fits the page of a default article."""

import math
from textwrap import wrap

_LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "−": "$-$",
    "×": r"$\times$",
    # After a row's \\, these would be read as its arguments.
    "[": "{[}",
    "*": "{*}",
}

_WIDTH, _HEIGHT = 345, 440  # points; the page is 550 high, and the caption needs some
# Each size's command, the width of a digit, and the height of a line.
_SIZES = [
    ("normalsize", 5.0, 12),
    ("small", 4.63, 11),
    ("footnotesize", 4.25, 9.5),
    ("scriptsize", 4.0, 8),
    ("tiny", 3.41, 6),
]
_LEAST_LETTERS = 16  # in a column of text that has to be wrapped
_MOST_FLOATS = 10  # in a row; LaTeX holds back only so many


def escaped(text: str) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in text)


def table(name: str, caption: str, rows: list[list[str]], texts: list[bool]) -> str:
    """The first row is the header. A table that is too long for one float goes on in more."""
    header, *body = rows
    size, gap, letters, digit, line = _layout(header, body, texts)
    wrapped = [
        text and any(_length(row[i]) > letters[i] for row in body) for i, text in enumerate(texts)
    ]
    columns = "".join(
        f"p{{{digit * width:.0f}pt}}" if wraps else "l" if text else "r"
        for width, wraps, text in zip(letters, wrapped, texts, strict=True)
    )
    top = [_stacked(*heading) for heading in zip(header, letters, texts, strict=True)]
    pages: list[list[str]] = [[]]
    height = 0.0
    for row in body:
        lines = max(
            len(wrap(cell, math.floor(width))) if w else 1
            for cell, width, w in zip(row, letters, wrapped, strict=True)
        )
        if (height := height + line * max(lines, 1)) > _HEIGHT and pages[-1]:
            pages.append([])
            height = line * lines
        cells = (
            rf"\raggedright {escaped(cell)}" if w else escaped(cell)
            for cell, w in zip(row, wrapped, strict=True)
        )
        pages[-1].append(
            f"    {' & '.join(cells)} " + (r"\tabularnewline" if any(wrapped) else r"\\")
        )

    lines_out, continued = [], rf"  Table \ref{{tab:{name}}}, continued\par\smallskip"
    for number, page in enumerate(pages):
        title = [rf"  \caption{{{escaped(caption)}}}", rf"  \label{{tab:{name}}}"]
        lines_out += [
            *[r"\clearpage"] * (number > 0 and number % _MOST_FLOATS == 0),
            r"\begin{table}",
            r"  \centering",
            *(title if number == 0 else [continued]),
            *[rf"  \{size}\setlength{{\tabcolsep}}{{{gap}pt}}"]
            * ((size, gap) != ("normalsize", 6)),
            rf"  \begin{{tabular}}{{{columns}}}",
            *(r"    \hline", f"    {' & '.join(top)} \\\\", r"    \hline", *page, r"    \hline"),
            r"  \end{tabular}",
            r"\end{table}",
        ]
    return "\n".join([*lines_out, ""])


def _layout(
    header: list[str], body: list[list[str]], texts: list[bool]
) -> tuple[str, int, list[float], float, float]:
    """The largest size that fits, the gap, each column's width in digits, and its metrics."""
    letters = [
        max(map(_length, [*heading.split(), *(row[index] for row in body)]), default=1)
        for index, heading in enumerate(header)
    ]
    long = [index for index, text in enumerate(texts) if text and letters[index] > _LEAST_LETTERS]
    for size, digit, line in _SIZES:
        for gap in (6, 3) if size != "tiny" else (3, 1):
            room = (_WIDTH - 2 * gap * len(header)) / digit
            if sum(letters) <= room:
                return size, gap, letters, digit, line
        share = (room - sum(w for i, w in enumerate(letters) if i not in long)) / (len(long) or 1)
        if (
            long
            and size not in ("normalsize", "small")
            and (share >= _LEAST_LETTERS or size == "tiny")
        ):
            letters = [max(min(w, share), 4) if i in long else w for i, w in enumerate(letters)]
            break
    return size, gap, letters, digit, line


def _length(text: str) -> float:
    """In digits, and rather too much than too little."""
    return sum(
        1.6 if sign.isupper() or sign in "mw%+−<>=" else 0.6 if sign in "il.,:() " else 1.05
        for sign in text
    )


def _stacked(heading: str, width: float, left: bool) -> str:
    lines: list[str] = []
    for word in heading.split():
        if lines and _length(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    joined = r"\\".join(map(escaped, lines))
    return rf"\shortstack[{'l' if left else 'r'}]{{{joined}}}" if lines[1:] else joined
