"""A look through an XLS file before its values are read."""

import io
import subprocess
import sys

from pathprofile.readers.source import Source
from pathprofile.readers.workbook.unseen import Unseen, format_suffix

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


def inspect_xls(source: Source) -> dict[str, Unseen]:
    import xlrd

    _try_elsewhere(source)
    book = xlrd.open_workbook(
        file_contents=source.data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    styles = [format_suffix(each.format_str or "") if each else None for each in formats]
    found = {}
    for sheet in book.sheets():
        unseen = found[sheet.name] = Unseen()
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    unseen.errors[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif cell.ctype == xlrd.XL_CELL_NUMBER and (suffix := styles[cell.xf_index]):
                    unseen.suffixes[row, column] = suffix
    return found


def _try_elsewhere(source: Source) -> None:
    """A damaged binary workbook can abort the reader's whole process, so another goes first."""
    command = [sys.executable, "-P", "-c", _TRIAL]
    try:
        trial = subprocess.run(
            command, input=source.data, capture_output=True, timeout=_TRIAL_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise ValueError(f"it takes over {_TRIAL_SECONDS} s") from None
    if trial.returncode not in (0, 1):  # An ordinary error is met again, and told, in here.
        raise ValueError("its sizes are impossible")
