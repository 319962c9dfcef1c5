"""A result as labelled rows: one table for the terminal, balloons, reports and the map page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One value for the link, or one for each end (A, B). Words among the values are Messages."""

    label: str
    values: tuple[str, ...]
    unit: str = ""


@dataclass(frozen=True)
class Section:
    title: str
    rows: tuple[Row, ...]


NO_VALUE = "-"


def figure(value: float | None, decimals: int = 2) -> str:
    """A number for a table; never "-0.00"."""
    return NO_VALUE if value is None else f"{value:z.{decimals}f}"


def row(label: str, unit: str, *values: float | None, decimals: int = 2) -> Row:
    """A row of figures."""
    return Row(label, tuple(figure(value, decimals) for value in values), unit)


def degrees_minutes_seconds(value: float, hemispheres: str) -> str:
    """Such as 07 33 12.50 S, as Pathloss prints it. `hemispheres` is "NS" or "EW"."""
    minutes, hundredths = divmod(round(abs(value) * 360_000), 6000)
    degrees = f"{minutes // 60:0{2 if hemispheres == 'NS' else 3}d}"
    return f"{degrees} {minutes % 60:02d} {hundredths / 100:05.2f} {hemispheres[value < 0]}"
