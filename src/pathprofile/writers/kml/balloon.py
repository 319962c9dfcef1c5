"""The HTML of a balloon. Google Earth runs scripts in it, so all text is escaped here."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pathprofile.writers.rows import Section

Row = Sequence[str]
"""A label and its values. A row of one cell is a heading."""


def escape(text: str) -> str:
    # Google Earth replaces $[name] and its kin in a balloon, without escaping what it puts there.
    return html.escape(text, quote=False).replace("$[", "&#36;[")


def section_rows(sections: Iterable[Section]) -> list[Row]:
    """A result's table as a balloon's rows."""
    rows: list[Row] = []
    for section in sections:
        rows.append((section.title,))
        for row in section.rows:
            rows.append((f"{row.label} ({row.unit})" if row.unit else row.label, *row.values))
    return rows


@dataclass(frozen=True)
class Balloon:
    """Plain text, shown in this order under the feature's name. `image` comes from `attach`."""

    lines: Sequence[str] = ()
    rows: Sequence[Row] = ()
    notes: Sequence[str] = ()
    image: str | None = None

    def html(self, title: str) -> str:
        parts = [f"<h3>{escape(title)}</h3>", *_paragraphs(self.lines)]
        if self.image:
            parts.append(f'<p><img src="{html.escape(self.image)}" width="640"/></p>')
        if self.rows:
            columns = max(map(len, self.rows))
            parts += ['<table cellpadding="2">', *(_row(r, columns) for r in self.rows), "</table>"]
        return "".join([*parts, *_paragraphs(self.notes)])


def _paragraphs(lines: Iterable[str]) -> list[str]:
    return [f"<p>{escape(line)}</p>" for line in lines]


def _row(row: Row, columns: int) -> str:
    if len(row) == 1:
        return (
            f'<tr bgcolor="#e6ebf0"><th align="left" colspan="{columns}">{escape(row[0])}</th></tr>'
        )
    cells = "".join(f"<td>{escape(cell)}</td>" for cell in row[:-1])
    span = f' colspan="{columns - len(row) + 1}"' if len(row) < columns else ""
    return f"<tr>{cells}<td{span}>{escape(row[-1])}</td></tr>"
