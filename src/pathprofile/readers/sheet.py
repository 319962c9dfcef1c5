"""Rows of text cells, whatever file they came from."""

from dataclasses import dataclass
from typing import NamedTuple


class Exact(str):
    """A cell that its file stored as a number, so that its point is surely a decimal mark."""

    __slots__ = ()


class Spanned(str):
    """A blank cell that is merged with the text to its left."""

    __slots__ = ()


class Row(NamedTuple):
    """`number` is the one that a spreadsheet shows beside the row."""

    number: int
    cells: tuple[str, ...]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank. A text file has a `separator`; a workbook's sheet a `name`.

    `guessed_word` is an example of text that rests on a guess of the file's code page.
    """

    rows: list[Row]
    name: str = ""
    separator: str = ""
    guessed_word: str = ""
    is_hidden: bool = False


def as_cell(value: object) -> str:
    """The text of a value from a workbook or from JSON."""
    if isinstance(value, str):
        return value if isinstance(value, Exact | Spanned) else value.strip()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else Exact(repr(value))
    return "" if value is None else str(value)
