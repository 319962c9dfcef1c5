"""XLSX, XLS and ODS workbooks."""

import io
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pathprofile.errors import InputError
from pathprofile.readers.sheet import Row, Sheet, as_cell
from pathprofile.readers.source import (
    MAX_CELLS,
    MAX_ROWS,
    Archive,
    Source,
    check_limit,
    parse_xml,
)

_OLE = b"\xd0\xcf\x11\xe0"
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
# The reader gives a blank for #N/A and for a formula that was never calculated. A blank would
# quietly take a default, so these are found in the XML.
_BROKEN = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?:[^<>]* t="e"[^<>]*>(?:<f[^<>]*/>|<f[^<>]*>[^<]*</f>)?'
    rb'<v>([^<]+)|(?![^<>]* t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*|/)?>")
_ODS_REPEAT = re.compile(rb"""-repeated=["'](\d{1,12})""")

_TRIAL_SECONDS = 60
_TRIAL = """
import io, sys, python_calamine
if sys.platform == "linux":
    import resource
    if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
for name in book.sheet_names:
    book.get_sheet_by_name(name)
"""

Patches = dict[tuple[int, int], str]


def is_workbook(source: Source) -> bool:
    if source.is_zip:
        return not {"[Content_Types].xml", "content.xml"}.isdisjoint(Archive(source).names)
    return source.data.startswith(_OLE)


def read_workbook(source: Source) -> Iterator[Sheet]:
    """Each visible sheet in turn. A merged cell's value fills the rows that it spans."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    patches = _inspect(source) if source.is_zip else {}
    if not source.is_zip or "xl/workbook.bin" in Archive(source).names:
        _try_elsewhere(source)
    with _explaining(source):
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        with _explaining(source):
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            _check_extent(source, last_row + 1, last_column + 1)
            grid: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            merged = sheet.merged_cell_ranges or []
        for (row, column), text in patches.get(about.name, {}).items():
            if 0 <= row < len(grid):
                grid[row] += [""] * (column + 1 - len(grid[row]))
                grid[row][column] = text
        for (top, left), (bottom, _) in merged:
            for line in grid[top + 1 : bottom + 1]:
                if left < min(len(line), len(grid[top])) and any(cell != "" for cell in line):
                    line[left] = grid[top][left]
        rows = (Row(number, tuple(map(as_cell, line))) for number, line in enumerate(grid, 1))
        yield Sheet([row for row in rows if any(row.cells)], about.name)


@contextmanager
def _explaining(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"{source.name} cannot be read as a workbook ({error}). It may be damaged or have a "
            "password. Save it again as XLSX or CSV."
        ) from error


def _try_elsewhere(source: Source) -> None:
    """A damaged binary workbook can abort the reader's whole process, so another goes first."""
    command = [sys.executable, "-P", "-c", _TRIAL]
    with _explaining(source):
        try:
            trial = subprocess.run(
                command, input=source.data, capture_output=True, timeout=_TRIAL_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise ValueError(f"it takes over {_TRIAL_SECONDS} s") from None
        if trial.returncode not in (0, 1):  # An ordinary error is met again, and told, in here.
            raise ValueError("its sizes are impossible")


def _check_extent(source: Source, rows: int, columns: int) -> None:
    check_limit(source.name, rows, MAX_ROWS, "rows, counted to its last filled cell")
    check_limit(source.name, rows * columns, MAX_CELLS, "cells, counted to its last filled cell")


def _inspect(source: Source) -> dict[str, Patches]:
    """Check sizes before the reader allocates a full grid, and find cells that it would blank."""
    archive = Archive(source)
    patches = {}
    for member in archive.names:
        content = archive.read(member)  # Also proves that each member is the size that it claims.
        if member == "content.xml":
            _check_ods(source, content)
        elif b"sheetData" in content:
            columns, last_row = set(), 0
            for cell in _FILLED.finditer(content):
                columns.add(cell[1])
                last_row = max(last_row, int(cell[2]))
            _check_extent(source, last_row, max(map(_column_index, columns), default=0) + 1)
            if b"<f" in content or b't="e"' in content:
                patches[member] = {
                    (int(row) - 1, _column_index(column)): text.decode(errors="replace")
                    or "#UNCALCULATED"
                    for column, row, text in _BROKEN.findall(content)
                }
    if not any(patches.values()):
        return {}
    return {name: patches.get(member, {}) for name, member in _sheet_members(archive).items()}


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _sheet_members(archive: Archive) -> dict[str, str]:
    book, relations = (
        parse_xml(Source(member, archive.read(member)))
        for member in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    return {
        sheet.get("name", ""): "xl/" + targets.get(value, "").removeprefix("/xl/")
        for sheet in book.iter("sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def _check_ods(source: Source, content: bytes) -> None:
    row = column = widest = 0
    for tag in _ODS_TAG.finditer(content):
        attributes = tag[2] or b""
        repeat = int(match[1]) if (match := _ODS_REPEAT.search(attributes)) else 1
        if tag[1] == b"table":
            row = widest = 0
        elif tag[1] == b"table-row":
            row, column = row + repeat, 0
        else:
            column += repeat
            if b"value" in attributes:
                widest = max(widest, column)
                _check_extent(source, row, widest)
