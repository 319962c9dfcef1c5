"""CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from pathprofile.errors import InputError
from pathprofile.readers.sheet import Row, Sheet
from pathprofile.readers.source import (
    MAX_CELLS,
    MAX_ROWS,
    Source,
    check_limit,
    decode,
    guessed_word,
)

# On a tie the earlier wins, since a comma may be a decimal mark.
_SEPARATORS = ("\t", ";", "|", ",")
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 60, 200_000
_EXCEL_TEXT = re.compile(r'="([^"]*)"')


def read_delimited(source: Source, merit: Callable[[list[Row]], int] | None = None) -> Sheet:
    """Split text into cells. `merit` rates the first rows as each separator would give them."""
    text = decode(source)
    guessed = guessed_word(source, text)
    # Blank lines count too, but with room for the million that a spreadsheet can leave behind.
    lines = max(text.count("\n"), text.count("\r"))
    check_limit(source.name, lines - 2**20, MAX_ROWS, "rows")
    if stated := re.match(r'"?sep=([;,|\t])"?[;,]*(\r\n?|\n)', text, re.IGNORECASE):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = _separator(source.name, text[:_SAMPLE_CHARACTERS], merit)
    check_limit(source.name, text.count(separator), 3 * MAX_CELLS, "cells, blank or not")
    rows, cells = [], 0
    for row in _rows(source.name, text, separator):
        rows.append(row)
        cells += len(row.cells)
        check_limit(source.name, len(rows), MAX_ROWS, "rows")
        check_limit(source.name, cells, MAX_CELLS, "cells")
    return Sheet(rows, separator=separator, guessed_word=guessed)


def _separator(name: str, text: str, merit: Callable[[list[Row]], int] | None) -> str:
    def rating(separator: str) -> tuple[int, int]:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(islice(_rows(name, text, separator), _SAMPLE_ROWS))
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        alike = max(widths.values(), default=0)
        return merit(rows) if merit and alike else 0, alike

    ratings = {separator: rating(separator) for separator in _SEPARATORS}
    best = max(ratings, key=ratings.__getitem__)
    # Spaces separate only where nothing else does.
    spaced = rating(" ")
    return " " if ratings[best][0] < 2 and spaced > ratings[best] and spaced[1] > 1 else best


def _rows(name: str, text: str, separator: str) -> Iterator[Row]:
    record: list[str] = []
    number = 0

    def lines() -> Iterator[str]:
        for line in io.StringIO(text, newline=None):
            record.append(line)
            yield line.strip() if separator == " " else line

    try:
        for number, cells in enumerate(
            csv.reader(lines(), delimiter=separator, skipinitialspace=True), 1
        ):
            if len(record) > 1:  # A stray quote would swallow the rows after it without a word.
                list(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
            if '="' in record[0]:
                cells = [m[1] if (m := _EXCEL_TEXT.fullmatch(cell)) else cell for cell in cells]
            record.clear()
            stripped = tuple(map(str.strip, cells))
            if any(stripped):
                yield Row(number, stripped)
    except csv.Error as error:
        raise InputError(
            f"{name}: the row that starts {record[0][:40].strip()!r}, near row {max(number, 1)}, "
            f"cannot be split into cells ({error}). A cell that opens with a quotation mark must "
            "close with one. Correct it."
        ) from error
