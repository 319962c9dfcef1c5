"""What a spreadsheet shows but its bare values lack: errors, units in formats, merged cells."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pathprofile.errors import InputError
from pathprofile.readers.headers import is_unit
from pathprofile.readers.sheet import Exact, Spanned, as_cell
from pathprofile.readers.source import MAX_CELLS, MAX_ROWS, Source, check_limit

Position = tuple[int, int]

_HEMISPHERES = ("N", "S", "E", "W", "LU", "LS", "BT", "BB")
# A format's colours, conditions, paddings and fills show no text.
_TOKENS = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(General|.)', re.IGNORECASE | re.DOTALL)


class Suffix(NamedTuple):
    """What a number format adds to a value: 0.6 shows as 60 %, and 60 as 60 ft."""

    text: str
    scale: int = 1


def suffix_of(text: str) -> Suffix | None:
    """The suffix, if this text after a number says what the number means."""
    text = text.strip().replace("′", "'")
    side = text.lstrip("°º ")
    if side in _HEMISPHERES:
        return Suffix(side)
    unit = text.split()[0] if text else ""  # As in "ft AGL".
    return Suffix(unit) if unit == "'" or (is_unit(unit) and "°" not in unit) else None


def format_suffix(code: str) -> Suffix | None:
    """The suffix of an Excel number format such as 0.0% or 0" ft"."""
    after = ""
    for quoted, escaped, plain in _TOKENS.findall(code):
        if plain == ";":
            break
        if plain == "%":
            return Suffix("%", 100)
        is_digit = plain in ("0", "#", "?") or len(plain) > 1
        after = "" if is_digit else after + quoted + escaped + plain
    return suffix_of(after)


@dataclass
class Unseen:
    """One sheet's. A blank for an error or a merged cell would quietly take a default."""

    errors: dict[Position, str] = field(default_factory=dict)
    suffixes: dict[Position, Suffix] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)

    def apply(self, grid: list[list[Any]]) -> None:
        for (row, column), text in self.errors.items():
            if 0 <= row < len(grid):
                grid[row] += [""] * (column + 1 - len(grid[row]))
                grid[row][column] = text
        for (row, column), suffix in self.suffixes.items():
            value = _at(grid, row, column)
            # A negative number has its own part of the format, and its sign says the hemisphere.
            if type(value) in (int, float) and not (value < 0 and suffix.text in _HEMISPHERES):
                shown = as_cell(float(f"{value * suffix.scale:.15g}"))
                grid[row][column] = Exact(f"{shown} {suffix.text}")
        for (top, left), (bottom, right) in self.merged:
            if (value := _at(grid, top, left)) == "":
                continue
            # Text across columns is a title or a header, which the table's reader spans itself.
            beside = value if isinstance(value, int | float | Exact) else Spanned()
            for line in grid[top : bottom + 1]:
                if any(cell != "" for cell in line):
                    width = len(line[left : right + 1])
                    line[left : left + width] = [value, *[beside] * width][:width]


def _at(grid: list[list[Any]], row: int, column: int) -> Any:
    return grid[row][column] if 0 <= row < len(grid) and column < len(grid[row]) else ""


def check_extent(source: Source, rows: int, columns: int) -> None:
    check_limit(source.name, rows, MAX_ROWS, "rows, counted to its last filled cell")
    check_limit(source.name, rows * columns, MAX_CELLS, "cells, counted to its last filled cell")


@contextmanager
def explaining(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"{source.name} cannot be read as a workbook ({error}). It may be damaged or have a "
            "password. Save it again as XLSX or CSV."
        ) from error
