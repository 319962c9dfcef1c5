"""The pairs of a screening as a table, and as lines for Google Earth."""

import csv
import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from pathprofile.errors import InputError
from pathprofile.files import replacing, write_all
from pathprofile.model.criteria import MEDIAN_K
from pathprofile.model.link import Site
from pathprofile.planning.screening.codes import VERDICTS
from pathprofile.planning.screening.matrix import Screening
from pathprofile.planning.screening.pairs import Pairs
from pathprofile.writers.rows import figure
from pathprofile.writers.table import Column, delimited, open_table

Sink = Callable[[Pairs], None]

# Google Earth is slow with a tenth of this.
MAX_LINES = 100_000
_KM_DECIMALS, _DECIMALS = 4, 3
COLUMNS = (
    Column("site_a", width=24),
    Column("site_b", width=24),
    Column("distance_km", _KM_DECIMALS),
    Column("verdict", width=12),
    Column("min_f1", _DECIMALS),
)
_PLACE_COLUMNS = tuple(Column(f"{axis}_{end}", 7) for end in "ab" for axis in ("lat", "lon"))
_WORDS = np.array([verdict.value for verdict in VERDICTS], dtype=object)
# Short enough that the threads which feed the kernels never wait long for the interpreter.
_ROWS_AT_ONCE = 1024


class PairsText:
    """What `open_table` would write as CSV, several times faster: each name is quoted only once."""

    def __init__(self, sites: Sequence[Site], line_end: str = "\r\n") -> None:
        self.header = ",".join(column.name for column in COLUMNS) + line_end
        self._form = f"%s%s%.{_KM_DECIMALS}f,%s,%.{_DECIMALS}f{line_end}"
        self._blank_form = f"%s%s%.{_KM_DECIMALS}f,%s,%.0s{line_end}"
        self._names = np.array([_csv_cell(site.name) for site in sites], dtype=object)

    def lines(self, pairs: Pairs) -> Iterator[str]:
        for first in range(0, len(pairs), _ROWS_AT_ONCE):
            some = pairs[first : first + _ROWS_AT_ONCE]
            min_f1 = np.where(np.abs(some["min_f1"]) < 0.5 / 10**_DECIMALS, 0.0, some["min_f1"])
            cells = np.empty((len(some), len(COLUMNS)), dtype=object)
            cells[:, 0], cells[:, 1] = self._names[some["a"]], self._names[some["b"]]
            cells[:, 2], cells[:, 3], cells[:, 4] = (
                some["distance_km"],
                _WORDS[some["verdict"]],
                min_f1,
            )
            blank = np.isnan(min_f1)
            forms = self._form * len(some)
            if blank.any():
                forms = "".join(self._blank_form if each else self._form for each in blank)
            yield forms % tuple(cells.ravel().tolist())


def _csv_cell(text: str) -> str:
    """A text as the start of a line, with its comma."""
    line = io.StringIO()
    csv.writer(line).writerow([delimited._text(text, ""), ""])
    return line.getvalue().removesuffix("\r\n")


@contextmanager
def pairs_table(path: Path, sites: Sequence[Site]) -> Iterator[Sink]:
    """Yield a function that adds pairs. The file appears only when the block finishes."""
    if path.suffix.lower() == ".csv":
        text = PairsText(sites)
        with replacing(path) as scratch:
            with scratch.open("w", encoding="utf-8", errors="replace", newline="") as stream:
                stream.write(text.header)
                yield lambda pairs: stream.writelines(text.lines(pairs))
            if not all(site.name.isascii() for site in sites):
                delimited._mark_unless_ascii(scratch)
        return
    placed = path.suffix.lower() == ".geojson"
    with open_table(path, COLUMNS + _PLACE_COLUMNS * placed) as write:

        def add(pairs: Pairs) -> None:
            for i, j, code, km, min_f1 in pairs.tolist():
                a, b = sites[i], sites[j]
                cells = a.name, b.name, km, VERDICTS[code].value, min_f1
                write((*cells, a.lat, a.lon, b.lat, b.lon) if placed else cells)

        yield add


@contextmanager
def pairs_map(path: Path, title: str, run: Screening) -> Iterator[Sink]:
    """The same for a .kml or .kmz file."""
    blocks: list[Pairs] = []

    def add(pairs: Pairs) -> None:
        blocks.append(pairs)
        if sum(map(len, blocks)) > MAX_LINES:
            raise InputError(
                f"{path} would have more than {MAX_LINES:,} lines, which Google Earth cannot show. "
                "Add --best 5, lower --max-km, or write only a table."
            )

    yield add
    from pathprofile.writers.kml.network import End, NetworkLink, NetworkMap

    network, rules = NetworkMap(title, run.warnings), run.study.criteria.rules
    heights_m = run.antennas_asl_m.tolist()
    ends = [End(s.name, s.lat, s.lon, m) for s, m in zip(run.sites, heights_m, strict=True)]
    for end in ends:
        network.add_site(end)
    for i, j, code, km, min_f1 in (pair for block in blocks for pair in block.tolist()):
        a, b = ends[i], ends[j]
        rows = [("Distance", f"{figure(km)} km")]
        if not math.isnan(min_f1):
            rows.append(("Least clearance", f"{figure(min_f1)} F1"))
        k = rules[0].k if rules else MEDIAN_K
        network.add(NetworkLink(f"{a.name} - {b.name}", a, b, VERDICTS[code], rows, k))
    write_all({path: network.kml() if path.suffix.lower() == ".kml" else network.kmz()})
