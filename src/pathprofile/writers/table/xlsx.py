"""Excel workbooks, written a row at a time."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from pathprofile.writers.colours import VERDICT_COLOURS
from pathprofile.writers.table.columns import Cell, Column, Write, rounded

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header.
_CREATED = datetime(2000, 1, 1)  # Fixed, so that the same results give the same bytes.


class _Book:
    def __init__(self, book: Any, columns: Sequence[Column]) -> None:
        self._book, self._columns = book, columns
        self._heading = book.add_format({"bold": True, "bg_color": "#e6e9ed", "bottom": 1})
        self._formats = [book.add_format(_number_format(column)) for column in columns]
        self._verdicts = {
            verdict.value: book.add_format({"bg_color": fill, "font_color": "white", "bold": True})
            for verdict, fill in VERDICT_COLOURS.items()
        }
        self._start_sheet()

    def _start_sheet(self) -> None:
        count = len(self._book.worksheets())
        self._sheet = self._book.add_worksheet(f"Results {count + 1}" if count else "Results")
        self._row = 0
        names = [column.name for column in self._columns]
        self._sheet.freeze_panes(1, names.index("name") + 1 if "name" in names[:2] else 0)
        for index, column in enumerate(self._columns):
            # The filter's button covers three characters of the header.
            width = max(column.width, min(len(column.name), 40) + 4, (column.decimals or 0) + 6)
            self._sheet.set_column(index, index, width)
            self._text(index, column.name, self._heading)

    def finish_sheet(self) -> None:
        self._sheet.autofilter(0, 0, self._row, len(self._columns) - 1)

    def write(self, cells: Sequence[Cell]) -> None:
        if self._row == ROWS_PER_SHEET:
            self.finish_sheet()
            self._start_sheet()
        self._row += 1
        for index, (column, cell) in enumerate(zip(self._columns, cells, strict=True)):
            value = rounded(cell, column)
            if isinstance(value, str):
                self._text(index, value, column.name == "verdict" and self._verdicts.get(value))
            elif isinstance(value, bool):
                self._sheet.write_boolean(self._row, index, value)
            elif value is not None:
                self._sheet.write_number(self._row, index, value, self._formats[index])

    def _text(self, index: int, text: str, style: Any) -> None:
        # XlsxWriter copies <r>…</r> into the file as markup, unescaped.
        text = text + " " if text.startswith("<r>") and text.endswith("</r>") else text
        self._sheet.write_string(self._row, index, str(text), style or None)


def _number_format(column: Column) -> dict[str, str]:
    if column.decimals is None:
        return {}
    return {"num_format": f"0.{'0' * column.decimals}".rstrip(".")}


@contextmanager
def write_xlsx(path: Path, columns: Sequence[Column]) -> Iterator[Write]:
    import xlsxwriter

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as spool:
        book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": spool})
        book.set_properties({"created": _CREATED})
        try:
            sheets = _Book(book, columns)
            yield sheets.write
            sheets.finish_sheet()
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise OSError(str(error)) from error
        finally:
            for sheet in book.worksheets():  # Windows cannot remove a spool file that is open.
                sheet.row_data_fh.close()
