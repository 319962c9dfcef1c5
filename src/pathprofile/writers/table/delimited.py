"""CSV and TSV."""

import codecs
import csv
import math
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from pathprofile.writers.table.columns import Cell, Column, Write

# Excel in a decimal-comma locale splits a line at its semicolons, quoted or not.
_FORMULA = re.compile(r"(?:^|(?<=[;\t\r\n]))(?=[ \"]*[=+\-@])")
_HARMLESS = re.compile(r"[+-]?[0-9.,]*")
_BLOCK_BYTES = 2**20


def _text(cell: Cell, form: str) -> str:
    if isinstance(cell, float):
        return format(cell, form) if math.isfinite(cell) else ""
    if isinstance(cell, str):
        # An apostrophe keeps a spreadsheet from running the text as a formula.
        return _FORMULA.sub("'", cell) if _is_risky(cell) else cell
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return "" if cell is None else str(cell)


def _is_risky(text: str) -> bool:
    has_sign = "-" in text or "=" in text or "+" in text or "@" in text
    return has_sign and not _HARMLESS.fullmatch(text)


@contextmanager
def _write(separator: str, path: Path, columns: Sequence[Column]) -> Iterator[Write]:
    forms = ["z" if column.decimals is None else f"z.{column.decimals}f" for column in columns]
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        writer = csv.writer(stream, delimiter=separator)

        def write(cells: Sequence[Cell]) -> None:
            writer.writerow([_text(cell, form) for cell, form in zip(cells, forms, strict=True)])

        write([column.name for column in columns])
        yield write
    _mark_unless_ascii(path)


def _mark_unless_ascii(path: Path) -> None:
    """Excel needs a byte-order mark to read UTF-8; scripts are happier without one."""
    with path.open("r+b") as stream:
        if all(block.isascii() for block in iter(partial(stream.read, _BLOCK_BYTES), b"")):
            return
        with tempfile.TemporaryFile(dir=path.parent) as copy:
            stream.seek(0)
            shutil.copyfileobj(stream, copy)
            stream.seek(0)
            copy.seek(0)
            stream.write(codecs.BOM_UTF8)
            shutil.copyfileobj(copy, stream)


write_csv = partial(_write, ",")
write_tsv = partial(_write, "\t")
