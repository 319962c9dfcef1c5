"""XLSX, XLS and ODS workbooks."""

import io
from collections.abc import Iterator
from typing import Any

from pathprofile.readers.sheet import Row, Sheet, as_cell
from pathprofile.readers.source import Archive, Source
from pathprofile.readers.workbook.ods import inspect_ods
from pathprofile.readers.workbook.unseen import Unseen, check_extent, explaining
from pathprofile.readers.workbook.xls import inspect_xls
from pathprofile.readers.workbook.xlsx import inspect_xlsx

_OLE = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    if source.is_zip:
        return not {"[Content_Types].xml", "content.xml"}.isdisjoint(Archive(source).names)
    return source.data.startswith(_OLE)


def read_workbook(source: Source) -> Iterator[Sheet]:
    """Each sheet in turn, with its cells as the spreadsheet shows them. A hidden one has none."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if not source.is_zip:
        inspect = inspect_xls
    else:
        inspect = inspect_ods if "content.xml" in Archive(source).names else inspect_xlsx
    with explaining(source):
        by_sheet = inspect(source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            yield Sheet([], about.name, is_hidden=True)
            continue
        unseen = by_sheet.get(about.name) or Unseen()
        with explaining(source):
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check_extent(source, last_row + 1, last_column + 1)
            grid: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            unseen.merged += sheet.merged_cell_ranges or []
        unseen.apply(grid)
        rows = (Row(number, tuple(map(as_cell, line))) for number, line in enumerate(grid, 1))
        yield Sheet([row for row in rows if any(row.cells)], about.name)
