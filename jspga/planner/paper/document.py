"""Draws text, lines and boxes on the pages of a PDF. Places are in points from the top left.

Matplotlib does the drawing, since it finds a font for every script. The text goes straight to its
renderer, which is far quicker than an artist for each word.
"""

import warnings
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import IdentityTransform

from jspga.charts.lettering import plain_text
from jspga.charts.signature import CREATOR
from jspga.formats.source import files

PAPERS = {"a4": (595.28, 841.89), "letter": (612.0, 792.0)}
SMALLEST, LINE = 9.0, 12.0  # points of the type, and from one of its lines to the next
GREY = "0.35"

# All that is drawn lies in this area, which fits within the margins of either paper.
_AREA = 523.0, 720.0
_FOOTER = 20.0

Mark = Callable[[RendererBase], None]


class Document:
    """Collects pages. What is drawn goes on the last one, within `width` and `height`."""

    def __init__(self, paper: str, is_wide: bool, names: Iterable[str], footer: str) -> None:
        self._size, area = (size[:: -1 if is_wide else 1] for size in (PAPERS[paper], _AREA))
        self.width, self.height = area[0], area[1] - _FOOTER
        self._left, self._top = (self._size[0] - area[0]) / 2, (self._size[1] + area[1]) / 2
        self._families, self._footer = plain_text([*names, footer])["fontfamily"], footer
        self._pages: list[list[Mark]] = []
        self._font, self._measure = cache(self._new_font), cache(self._measured)

    def __len__(self) -> int:
        return len(self._pages)

    def new_page(self) -> None:
        self._pages.append([])

    def text(
        self,
        x: float,
        y: float,
        words: str,
        size: float = SMALLEST,
        *,
        bold: bool = False,
        colour: Any = "black",
        angle: float = 0,
    ) -> None:
        """Write one line, whose baseline begins at the given place."""
        assert size >= SMALLEST
        place, font = self._place(x, y), self._font(size, bold)

        def draw(renderer: RendererBase) -> None:
            (pen := renderer.new_gc()).set_foreground(colour)
            renderer.draw_text(pen, *place, words, font, angle)
            pen.restore()

        self._pages[-1] += [draw] * bool(words)

    def line(self, *points: tuple[float, float], colour: Any = "0.6", width: float = 0.5) -> None:
        self._add_path(Path([self._place(*point) for point in points]), None, colour, width)

    def box(
        self, x: float, y: float, width: float, height: float, fill: Any, edge: Any = None
    ) -> None:
        corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)
        path = Path([self._place(*corner) for corner in corners], closed=True)
        self._add_path(path, fill, edge or "white", 0.5 * bool(edge))

    def width_of(self, words: str, size: float = SMALLEST, bold: bool = False) -> float:
        return self._measure(words, bold) * size

    def wrapped(
        self, words: str, room: float, size: float = SMALLEST, bold: bool = False
    ) -> list[str]:
        """Break a text into lines, between its words where that is possible."""
        lines: list[str] = []
        for word in words.split():
            if lines and self.width_of(f"{lines[-1]} {word}", size, bold) <= room:
                lines[-1] += f" {word}"
                continue
            while word:
                fitting = range(len(word), 0, -1)
                cut = next((n for n in fitting if self.width_of(word[:n], size, bold) <= room), 1)
                cut = word.rfind("-", cut // 2, cut) + 1 or cut if word[cut:] else cut
                lines.append(word[:cut])
                word = word[cut:]
        return lines

    def shortened(self, words: str, room: float, size: float = SMALLEST, bold: bool = False) -> str:
        """Cut the middle out of a text until it fits, since names often differ only at the end."""
        if self.width_of(words, size, bold) <= room:
            return words
        kept = range(min(len(words) - 1, int(room / size * 3)), 0, -1)
        cuts = (f"{words[: n // 3]}…{words[n // 3 - n :]}" for n in kept)
        return next((cut for cut in cuts if self.width_of(cut, size, bold) <= room), "")

    def save(self, path: files.PathLike) -> None:
        metadata = {"Creator": CREATOR, "CreationDate": None}
        with (
            matplotlib.rc_context({"pdf.fonttype": 42}),
            warnings.catch_warnings(),
            files.replacing(path) as temporary,
            PdfPages(temporary, metadata=metadata) as pdf,
        ):
            warnings.filterwarnings("ignore", r"Glyph \d+ .*missing")  # plain_text has said so
            pages, self._pages = self._pages, []
            for number, marks in enumerate(pages, start=1):
                self._pages.append(marks)
                self._add_footer(f"page {number} of {len(pages)}")
                figure = Figure(figsize=(self._size[0] / 72, self._size[1] / 72), dpi=72)
                figure.add_artist(_Marks(marks))
                pdf.savefig(figure)

    def _add_footer(self, count: str) -> None:
        x, y = self.width - self.width_of(count), self.height + _FOOTER - 3
        self.text(0, y, self.shortened(self._footer, x - 20), colour=GREY)
        self.text(x, y, count, colour=GREY)

    def _add_path(self, path: Path, fill: Any, colour: Any, width: float) -> None:
        def draw(renderer: RendererBase) -> None:
            (pen := renderer.new_gc()).set_foreground(colour)
            pen.set_linewidth(width)
            face = None if fill is None else to_rgba(fill)
            renderer.draw_path(pen, path, IdentityTransform(), face)
            pen.restore()

        self._pages[-1].append(draw)

    def _place(self, x: float, y: float) -> tuple[float, float]:
        return self._left + x, self._top - y

    def _new_font(self, size: float, bold: bool) -> FontProperties:
        return FontProperties(family=self._families, size=size, weight="bold" if bold else "normal")

    def _measured(self, words: str, bold: bool) -> float:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"Glyph \d+ .*missing")
            font = self._font(100, bold)
            return text_to_path.get_text_width_height_descent(words, font, False)[0] / 100


class _Marks(Artist):
    def __init__(self, marks: list[Mark]) -> None:
        super().__init__()
        self._marks = marks

    def draw(self, renderer: RendererBase) -> None:
        for mark in self._marks:
            mark(renderer)
