"""Results as plain text."""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from pathprofile.analysis.result import Result
from pathprofile.writers.rows import Section
from pathprofile.writers.sections import sections

WIDTH = 88


def printable(text: str) -> str:
    """Users' text without the control characters that would drive a terminal."""
    return "".join(" " if unicodedata.category(char) in ("Cc", "Cs") else char for char in text)


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(unicodedata.combining(char) > 0 for char in text)


def _right(text: str, width: int) -> str:
    return " " * (width - _width(text)) + text


def paragraph(text: str) -> str:
    return textwrap.fill(printable(text), WIDTH, break_on_hyphens=False, break_long_words=False)


def section_table(table: Iterable[Section]) -> str:
    """Sections as one table: a label, a column for each end, a unit."""
    table = list(table)
    rows = [row for section in table for row in section.rows]
    label_width = max((_width(row.label) for row in rows), default=0)
    paired = (_width(value) for row in rows if len(row.values) > 1 for value in row.values)
    column = min(max(paired, default=12), 24)
    blocks = []
    for section in table:
        lines = [printable(section.title)]
        for row in section.rows:
            label = printable(row.label) + " " * (label_width - _width(row.label))
            width = column if len(row.values) > 1 else 2 * column + 2
            values = "  ".join(_right(printable(value), width) for value in row.values)
            lines.append(f"  {label}  {values} {row.unit}".rstrip())
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def column_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A list as a table: the first column to the left, the others to the right."""
    lines = [[printable(cell) for cell in line] for line in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            [first + " " * (widths[0] - _width(first)), *map(_right, rest, widths[1:])]
        ).rstrip()
        for first, *rest in lines
    )


def headline(result: Result) -> str:
    title = printable(result.link.title)
    return f"{result.verdict.upper()}  {title}, {result.distance_km:.2f} km"


def link_text(result: Result) -> str:
    """The verdict and its reason, then the table and the files that it rests on."""
    text = f"{headline(result)}\n{paragraph(result.reason)}\n\n{section_table(sections(result))}"
    files = ", ".join(each.path.name for each in result.profile.sources)
    return f"{text}\n\n{paragraph(f'Terrain: {files}')}" if files else text
