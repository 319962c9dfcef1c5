"""A report's blocks as every format needs them: translated, and with tables as plain grids."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from pathprofile.messages import Message
from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.report.document import (
    Banner,
    Block,
    Bullets,
    Heading,
    PageBreak,
    Paragraph,
    Picture,
    Report,
    Step,
)
from pathprofile.writers.rows import Section
from pathprofile.writers.sections import VERDICT_WORDS
from pathprofile.writers.study_tables import StudyTable
from pathprofile.writers.translation import Translate, translator

INK, MUTED, ACCENT, RULE, SHADE = "#1f2328", "#57606a", "#0b4f9e", "#d0d7de", "#eef2f6"

Align = Literal["left", "center", "right"]

_COLOURS = {word: VERDICT_COLOURS[verdict] for verdict, word in VERDICT_WORDS.items()}
_FIGURES = re.compile(r"[-+<>\d\s.,/%e°]*")
_SECTION_SHARES = (0.42, 0.24, 0.24, 0.10)
# Control characters, and those that would turn the rest of a line round. XML refuses several.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Cell(NamedTuple):
    """A cell with a `colour` is also bold."""

    text: str
    align: Align = "left"
    span: int = 1
    colour: str = ""


@dataclass(frozen=True)
class Grid:
    """Without `shares`, the columns are as wide as their contents need."""

    header: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    shares: Sequence[float] = ()

    def widths(self, measure: Callable[[str], float], total: float) -> list[float]:
        """Columns that fill `total`. Short of room, headers wrap first, then the widest columns."""
        if self.shares:
            return [share * total for share in self.shares]
        columns = list(zip(self.header, *self.rows, strict=True))
        whole = [max(measure(cell.text) for cell in column) for column in columns]
        if sum(whole) > total:
            whole = [
                max(map(measure, [*head.text.split(), *(cell.text for cell in cells)]))
                for head, *cells in columns
            ]
        if sum(whole) <= total:
            return [width + (total - sum(whole)) / len(whole) for width in whole]
        rising = sorted(whole)
        most = max((total - sum(rising[:n])) / (len(whole) - n) for n in range(len(whole)))
        return [min(width, most) for width in whole]


class Image(NamedTuple):
    png: bytes
    description: str
    share: float


Prepared = Heading | Paragraph | Bullets | Banner | Step | PageBreak | Grid | Image


def plain(text: str) -> str:
    return _UNPRINTABLE.sub(" ", unicodedata.normalize("NFC", text))


def prepare(report: Report, lang: str) -> tuple[str, str, Iterator[Prepared]]:
    """The title, the subtitle and the blocks. The titles of lists and tables become headings."""
    translate = translator(lang)

    def say(text: str) -> str:
        return plain(translate(text))

    blocks = (each for block in report.blocks for each in _prepared(block, say, translate))
    return say(report.title), say(report.subtitle), blocks


def _prepared(block: Block, say: Translate, translate: Translate) -> Iterator[Prepared]:
    match block:
        case Heading() | Paragraph():
            yield replace(block, text=say(block.text))
        case Bullets(title, items) if items:
            yield from [Heading(say(title), 2)] if title else []
            yield Bullets("", [say(item) for item in items])
        case Banner(verdict, text, word):
            yield Banner(verdict, say(text), say(word or VERDICT_WORDS[verdict]).upper())
        case Picture(draw, description, share):
            yield Image(draw("png", translate), say(description), share)
        case Step(name, formula, numbers, result, unit):
            yield Step(say(name), formula, numbers, result, say(unit))
        case PageBreak():
            yield block
        case Section() if block.rows:
            yield _section_grid(block, say)
        case StudyTable() if block.rows:
            yield from [Heading(say(block.title), 2)] if block.title else []
            yield _column_grid(block, say)
            yield from [Paragraph(say(block.note), "note")] if block.note else []


def _cell(text: str, say: Translate, align: Align, span: int = 1) -> Cell:
    return Cell(say(text), align, span, _COLOURS.get(text, "") if isinstance(text, Message) else "")


def _section_grid(section: Section, say: Translate) -> Grid:
    rows = []
    for row in section.rows:
        values = row.values if len(row.values) in (1, 2) else (" / ".join(map(say, row.values)),)
        cells = (_cell(value, say, "center", 2 // len(values)) for value in values)
        rows.append([Cell(say(row.label)), *cells, Cell(say(row.unit))])
    return Grid([Cell(say(section.title), span=4)], rows, _SECTION_SHARES)


def _column_grid(table: StudyTable, say: Translate) -> Grid:
    def align(cells: Sequence[str]) -> Align:
        figures = sum(bool(cell and _FIGURES.fullmatch(cell)) for cell in cells)
        return "right" if 2 * figures > len(cells) else "left"

    aligns = [align(column) for column in zip(*table.rows, strict=True)]
    header, *rows = (
        [_cell(text, say, side) for text, side in zip(line, aligns, strict=True)]
        for line in (table.header, *table.rows)
    )
    return Grid(header, rows)
