"""Tables of any columns, streamed to a file in the format that its extension names."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from pathprofile.errors import InputError
from pathprofile.files import replacing
from pathprofile.writers.table.columns import Cell, Column, Write
from pathprofile.writers.table.delimited import write_csv, write_tsv
from pathprofile.writers.table.json_rows import write_geojson, write_json_lines
from pathprofile.writers.table.xlsx import write_xlsx

__all__ = ["TABLE_SUFFIXES", "Cell", "Column", "Write", "open_table"]

_FORMATS: dict[str, Callable[[Path, Sequence[Column]], AbstractContextManager[Write]]] = {
    ".csv": write_csv,
    ".tsv": write_tsv,
    ".xlsx": write_xlsx,
    ".jsonl": write_json_lines,
    ".geojson": write_geojson,
}
TABLE_SUFFIXES = tuple(_FORMATS)


@contextmanager
def open_table(path: Path, columns: Sequence[Column]) -> Iterator[Write]:
    """Yield `write(cells)`, with cells in the order of `columns`. None and NaN are blank.

    The file appears only when the block finishes. GeoJSON draws a line from the columns `lat_a`,
    `lon_a`, `lat_b` and `lon_b`, or a point from `lat` and `lon`. XLSX colours `verdict`.
    """
    if path.suffix.lower() not in _FORMATS:
        raise InputError(
            f"{path} has no known extension, and the extension chooses the format. "
            f"End it with one of: {', '.join(TABLE_SUFFIXES)}."
        )
    with replacing(path) as scratch, _FORMATS[path.suffix.lower()](scratch, columns) as write:
        yield write
