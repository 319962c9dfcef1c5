"""A link's result as one row of a table, and as a line on the network's map."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pathprofile.analysis.prediction import Prediction
from pathprofile.analysis.result import Result
from pathprofile.writers.table import Cell, Column
from pathprofile.writers.terminal import column_table

_DEGREES = 8

LINK_COLUMNS = (
    Column("row"),
    Column("name", width=28),
    Column("distance_km", 4),
    Column("verdict", width=12),
    Column("min_f1", 3),
    Column("error", width=24),
    Column("warnings", width=24),
    Column("frequency_ghz"),
    *(
        column
        for end in "ab"
        for column in (
            Column(f"site_{end}", width=16),
            Column(f"lat_{end}", _DEGREES),
            Column(f"lon_{end}", _DEGREES),
            Column(f"height_{end}_m", 2),
            Column(f"ground_{end}_m", 2),
            Column(f"azimuth_{end}_deg", 3),
            Column(f"elevation_{end}_deg", 3),
        )
    ),
    Column("line_of_sight"),
    Column("at_km", 3),
    Column("clearance_m", 2),
    Column("fresnel_radius_m", 2),
    Column("side_min_f1", 3),
    Column("fsl_db", 2),
    Column("gas_db", 2),
    Column("diffraction_db", 2),
    *(
        Column(f"{figure}_{way}_{unit}", 2)
        for figure, unit in (("rsl", "dbm"), ("fade_margin", "db"))
        for way in ("a_to_b", "b_to_a")
    ),
    Column("rain_001_db", 2),
    Column("multipath_outage_pct", 7),
    Column("rain_outage_pct", 7),
    Column("annual_pct", 7),
    Column("target_met"),
    Column("reason", width=60),
)
_NAMES = tuple(column.name for column in LINK_COLUMNS)
_SUMMARY = (
    ("Link", "name", ""),
    ("km", "distance_km", ".2f"),
    ("GHz", "frequency_ghz", "g"),
    ("Verdict", "verdict", ""),
    ("Least F1", "min_f1", ".2f"),
    ("Margin A>B", "fade_margin_a_to_b_db", ".2f"),
    ("Margin B>A", "fade_margin_b_to_a_db", ".2f"),
    ("Annual %", "annual_pct", ".5f"),
)
_BALLOON = (
    ("Distance", "distance_km", "{:.2f} km"),
    ("Frequency", "frequency_ghz", "{:g} GHz"),
    ("Antenna A", "height_a_m", "{:.1f} m"),
    ("Antenna B", "height_b_m", "{:.1f} m"),
    ("Least clearance", "min_f1", "{:.2f} F1"),
    ("Fade margin, A to B", "fade_margin_a_to_b_db", "{:.2f} dB"),
    ("Fade margin, B to A", "fade_margin_b_to_a_db", "{:.2f} dB"),
    ("Availability", "annual_pct", "{:.5f} %"),
    ("Reason", "reason", "{}"),
    ("Warnings", "warnings", "{}"),
    ("Error", "error", "{}"),
)


def with_extras(columns: Iterable[Column], headers: Iterable[str]) -> list[Column]:
    """`columns`, then the input's other columns, led by `input_` where a name is taken."""
    found = {column.name.casefold(): column for column in columns}
    for header in headers:
        while header.casefold() in found:
            header = f"input_{header}"
        found[header.casefold()] = Column(header)
    return list(found.values())


def result_cells(result: Result) -> dict[str, Cell]:
    """The analysed figures, by column. They are those of `link --json`."""
    prediction, point = result.prediction, result.clearance.tightest
    budget = prediction.budget
    worse = prediction.availability.worse if prediction.availability else None
    cells: dict[str, Cell] = {
        "verdict": result.verdict.value,
        "min_f1": result.min_f1,
        "line_of_sight": result.clearance.line_of_sight,
        "at_km": point.at_km if point else None,
        "clearance_m": point.clearance_m if point else None,
        "fresnel_radius_m": point.fresnel_radius_m if point else None,
        "side_min_f1": result.side.min_f1 if result.side else None,
        "fsl_db": budget.fsl_db,
        "gas_db": budget.gas_db,
        "diffraction_db": budget.diffraction_db,
        "rain_001_db": prediction.rain.loss_001_db if prediction.rain else None,
        "multipath_outage_pct": worse.multipath_pct if worse else None,
        "rain_outage_pct": worse.rain_pct if worse else None,
        "annual_pct": worse.annual_pct if worse else None,
        "target_met": _target_met(prediction),
        "reason": str(result.reason),
    }
    for letter, end in ("a", result.a), ("b", result.b):
        cells[f"ground_{letter}_m"] = end.ground_m
        cells[f"azimuth_{letter}_deg"] = end.azimuth_deg
        cells[f"elevation_{letter}_deg"] = end.elevation_deg
    for way, direction in ("a_to_b", budget.a_to_b), ("b_to_a", budget.b_to_a):
        cells[f"rsl_{way}_dbm"] = direction.rsl_dbm
        cells[f"fade_margin_{way}_db"] = direction.fade_margin_db
    return cells


def _target_met(prediction: Prediction) -> bool | None:
    """A pass that leaves out the rain is no answer, and a cell has no room to say so."""
    met = prediction.target.met if prediction.target else None
    return None if met and not prediction.rain else met


def in_order(cells: Mapping[str, Cell]) -> list[Cell]:
    return [cells.get(name) for name in _NAMES]


def summary_table(rows: Iterable[Sequence[Cell]]) -> str:
    """The main figures for a terminal. A column that no row fills is left out."""
    records = [dict(zip(_NAMES, cells, strict=False)) for cells in rows]
    shown = [each for each in _SUMMARY if any(record[each[1]] is not None for record in records)]
    lines = (
        ["-" if record[name] is None else format(record[name], form) for _, name, form in shown]
        for record in records
    )
    return column_table([label for label, _, _ in shown], lines)


def balloon_rows(cells: Mapping[str, Any]) -> list[tuple[str, str]]:
    given = ((label, cells.get(name), form) for label, name, form in _BALLOON)
    return [(label, form.format(value)) for label, value, form in given if value not in (None, "")]
