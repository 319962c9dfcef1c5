"""A report as PDF, on A4."""

import io
import threading
from collections.abc import Sequence
from itertools import accumulate

from PIL import Image as Pixels
from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from pathprofile.messages import Message
from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.report import lettering
from pathprofile.writers.report.document import (
    Banner,
    Bullets,
    Heading,
    PageBreak,
    Paragraph,
    Report,
    Step,
)
from pathprofile.writers.report.lettering import BOLD, MONO, Style
from pathprofile.writers.report.prepare import (
    ACCENT,
    INK,
    MUTED,
    RULE,
    SHADE,
    Cell,
    Grid,
    Image,
    Prepared,
    prepare,
)
from pathprofile.writers.translation import translator

rl_config.useA85 = 0  # It makes pictures a quarter larger, and slowly.

_LEFT, _TOP, _BOTTOM = 48.0, A4[1] - 38, 44.0
_WIDTH = A4[0] - 2 * _LEFT
_PAD = 4.0
_TITLE, _CELL, _SMALL = Style(15, BOLD), Style(7.8), Style(7.5, colour=MUTED)
_HEADINGS = {1: Style(12, BOLD, ACCENT), 2: Style(9.5, BOLD)}
_PARAGRAPHS = {"body": Style(8.5), "note": _SMALL, "code": Style(7.5, MONO)}
_SHARE_LEFT = {"left": 0.0, "center": 0.5, "right": 1.0}
# A table of up to this height is kept on one page.
_SHORT_TABLE = 260.0
_NO_FONT = Message(
    "Letters that no font on this computer has are written as their Unicode numbers, such as "
    "[U+4E2D]. Install a font for them, or write the report as DOCX or HTML."
)
# reportlab's fonts keep state that all documents share.
_WRITING = threading.Lock()


def write(report: Report, lang: str) -> bytes:
    title, subtitle, blocks = prepare(report, lang)
    with _WRITING:
        pages = _Pages(title, lang)
        is_long = lettering.width(lettering.legible(title), _TITLE) > _WIDTH
        pages.text(title, _TITLE._replace(size=10.5) if is_long else _TITLE, after=1)
        pages.text(subtitle, Style(8.5, colour=MUTED))
        for block in blocks:
            pages.add(block)
        if pages.lacked_a_font:
            pages.text(translator(lang)(_NO_FONT), _SMALL)
        return pages.finish()


class _Pages:
    """Fills pages from the top. Headings wait for what follows, so that none ends a page."""

    def __init__(self, title: str, lang: str) -> None:
        self.lacked_a_font = False
        self._canvas = Canvas(io.BytesIO(), A4, invariant=True, pageCompression=1, lang=lang)
        self._canvas.setTitle(title)
        self._canvas.setAuthor("")
        self._canvas.setCreator("pathprofile")
        first, *more = self._wrap(title, _SMALL, _WIDTH - 50)
        self._footer = first + " …" * bool(more)
        self._y = _TOP
        self._waiting: list[Heading] = []

    def finish(self) -> bytes:
        self._need(0)
        self._turn()
        return bytes(self._canvas.getpdfdata())

    def add(self, block: Prepared) -> None:
        match block:
            case Heading():
                self._waiting.append(block)
            case Paragraph(text, style):
                self.text(text, _PARAGRAPHS[style])
            case Bullets(_, items):
                for item in items:
                    self.text(item, _PARAGRAPHS["body"], after=2, bullet=True)
                self._y -= 4
            case Banner():
                self._banner(block)
            case Step():
                self._step(block)
            case Grid():
                self._grid(block)
            case Image():
                self._image(block)
            case PageBreak():
                self._need(0)
                self._turn()

    def text(self, text: str, style: Style, after: float = 6, bullet: bool = False) -> None:
        indent = 10 * bullet
        lines = self._wrap(text, style, _WIDTH - indent)
        self._need(min(len(lines), 3) * style.leading)
        if bullet:
            self._lines(["•"], style, _LEFT, self._y)
        for line in lines:
            self._need(style.leading)
            self._y = self._lines([line], style, _LEFT + indent, self._y)
        self._y -= after

    def _wrap(self, text: str, style: Style, room: float) -> list[str]:
        shown = lettering.legible(text)
        self.lacked_a_font |= shown != text
        return lettering.wrap(shown, style, room)

    def _lines(self, lines: Sequence[str], style: Style, x: float, top: float) -> float:
        for line in lines:
            lettering.draw(self._canvas, x, top - style.size, line, style)
            top -= style.leading
        return top

    def _box(self, x: float, width: float, height: float, colour: str) -> None:
        self._canvas.setFillColor(colour)
        self._canvas.rect(x, self._y - height, width, height, stroke=0, fill=1)

    def _turn(self) -> None:
        if self._y == _TOP:
            return
        number = str(self._canvas.getPageNumber())
        self._lines([self._footer], _SMALL, _LEFT, _BOTTOM - 10)
        right = _LEFT + _WIDTH - lettering.width(number, _SMALL)
        self._lines([number], _SMALL, right, _BOTTOM - 10)
        self._canvas.showPage()
        self._y = _TOP

    def _need(self, height: float) -> None:
        """Make room for so much, and set the headings that wait for it."""
        waiting, self._waiting = self._waiting, []
        if self._y - height - 26 * len(waiting) < _BOTTOM:
            self._turn()
        for heading in waiting:
            self._y -= 0 if self._y == _TOP else 4
            if heading.level == 1:
                key = f"{self._canvas.getPageNumber()}-{self._y}"
                self._canvas.bookmarkHorizontalAbsolute(key, self._y)
                self._canvas.addOutlineEntry(heading.text, key)
            self.text(heading.text, _HEADINGS[heading.level], after=4)

    def _banner(self, banner: Banner) -> None:
        word, body = Style(11, BOLD, "#ffffff"), _PARAGRAPHS["body"]
        badge = lettering.width(banner.word, word) + 20
        lines = self._wrap(banner.text, body, _WIDTH - badge - 16)
        height = max(len(lines), 2) * body.leading + 8
        self._need(height)
        self._box(_LEFT, _WIDTH, height, SHADE)
        self._box(_LEFT, badge, height, VERDICT_COLOURS[banner.verdict])
        middle = self._y - height / 2
        self._lines([banner.word], word, _LEFT + 10, middle + word.leading / 2)
        self._lines(lines, body, _LEFT + badge + 8, middle + len(lines) * body.leading / 2)
        self._y -= height + 5

    def _step(self, step: Step) -> None:
        name, sums, left = Style(8, BOLD), Style(8), 150.0
        names = self._wrap(step.name, name, left - 10)
        lines = [
            line
            for text in (step.formula, f"= {step.numbers}")
            for line in self._wrap(text, sums, _WIDTH - left)
        ]
        height = max(len(names), len(lines) + 1) * sums.leading + 5
        self._need(height)
        self._box(_LEFT, _WIDTH, 0.4, RULE)
        self._lines(names, name, _LEFT, self._y - 2)
        below = self._lines(lines, sums, _LEFT + left, self._y - 2)
        self._lines([f"= {step.result} {step.unit}"], name, _LEFT + left, below)
        self._y -= height

    def _image(self, image: Image) -> None:
        with Pixels.open(io.BytesIO(image.png)) as pixels:
            height = min(image.share * _WIDTH * pixels.height / pixels.width, _TOP - _BOTTOM - 60)
            self._need(height)
            self._y -= height
            reader = ImageReader(pixels.convert("RGB"))
            self._canvas.drawImage(reader, _LEFT, self._y, _WIDTH, height, preserveAspectRatio=True)
        self._y -= 5

    def _grid(self, grid: Grid) -> None:
        bold = _CELL._replace(font=BOLD)
        widths = grid.widths(
            lambda text: lettering.width(lettering.legible(text), bold) + 2 * _PAD, _WIDTH
        )
        edges = list(accumulate(widths, initial=_LEFT))

        def laid(cells: Sequence[Cell], is_header: bool) -> list[tuple[float, int, str, Style]]:
            """Each line of a row: its left edge, its number within its cell, its text and style."""
            found, column = [], 0
            for cell in cells:
                style = (bold if is_header or cell.colour else _CELL)._replace(
                    colour=cell.colour or INK
                )
                room = edges[column + cell.span] - edges[column] - 2 * _PAD
                for number, line in enumerate(self._wrap(cell.text, style, room)):
                    spare = (room - lettering.width(line, style)) * _SHARE_LEFT[cell.align]
                    found.append((edges[column] + _PAD + spare, number, line, style))
                column += cell.span
            return found

        header, *rows = [laid(grid.header, True), *(laid(row, False) for row in grid.rows)]

        def height(row: list[tuple[float, int, str, Style]]) -> float:
            return (1 + max(line[1] for line in row)) * _CELL.leading + 1.2

        def put(row: list[tuple[float, int, str, Style]]) -> None:
            if row is header:
                self._box(_LEFT, _WIDTH, height(row), SHADE)
            for x, number, line, style in row:
                self._lines([line], style, x, self._y - 0.6 - number * style.leading)
            self._y -= height(row)
            self._box(_LEFT, _WIDTH, 0.3, RULE)

        whole = sum(map(height, [header, *rows]))
        self._need(whole if whole <= _SHORT_TABLE else sum(map(height, [header, *rows[:3]])))
        put(header)
        for row in rows:
            if self._y - height(row) < _BOTTOM:
                self._turn()
                put(header)
            put(row)
        self._y -= 7
