"""JSON Lines and GeoJSON."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pathprofile.writers.table.columns import Cell, Column, Write, rounded


def _record(columns: Sequence[Column], cells: Sequence[Cell]) -> dict[str, Any]:
    return {col.name: rounded(cell, col) for col, cell in zip(columns, cells, strict=True)}


@contextmanager
def write_json_lines(path: Path, columns: Sequence[Column]) -> Iterator[Write]:
    with path.open("w", encoding="ascii", newline="") as stream:

        def write(cells: Sequence[Cell]) -> None:
            stream.write(json.dumps(_record(columns, cells)) + "\n")

        yield write


@contextmanager
def write_geojson(path: Path, columns: Sequence[Column]) -> Iterator[Write]:
    from pathprofile.writers.kml.antimeridian import split_line

    def geometry(record: dict[str, Any]) -> dict[str, Any] | None:
        ends: list[Any] = [(record.get(f"lat_{end}"), record.get(f"lon_{end}")) for end in "ab"]
        if all(isinstance(degrees, float | int) for end in ends for degrees in end):
            parts = [[[lon, lat] for lat, lon in part] for part in split_line(ends)]
            if len(parts) > 1:
                return {"type": "MultiLineString", "coordinates": parts}
            return {"type": "LineString", "coordinates": parts[0]}
        point = [record.get("lon"), record.get("lat")]
        if all(isinstance(degrees, float | int) for degrees in point):
            return {"type": "Point", "coordinates": point}
        return None

    with path.open("w", encoding="ascii", newline="") as stream:
        stream.write('{"type": "FeatureCollection", "features": [')
        separator = "\n"

        def write(cells: Sequence[Cell]) -> None:
            nonlocal separator
            record = _record(columns, cells)
            feature = {"type": "Feature", "geometry": geometry(record), "properties": record}
            stream.write(separator + json.dumps(feature))
            separator = ",\n"

        yield write
        stream.write("\n]}\n")
