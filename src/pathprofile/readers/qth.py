"""A site from a SPLAT! .qth file."""

from pathprofile import quantities
from pathprofile.coordinates import parse_latitude
from pathprofile.errors import InputError
from pathprofile.readers.source import Source, decode


def read_qth(source: Source) -> tuple[str, float, float, str]:
    """Name, latitude, longitude (east positive) and the antenna height with its unit."""
    lines = [line.strip() for line in decode(source).splitlines() if line.strip()]
    try:
        if len(lines) < 4:
            raise InputError(
                "A .qth file has four lines: name, latitude, longitude and height. Add the rest."
            )
        name, lat, west, height = lines[:4]
        unit = " ft" if height[-1] in "0123456789." else ""
        return name, parse_latitude(lat), _east(west), height + unit
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from error


def _east(west: str) -> float:
    """SPLAT! counts longitude westward, to 360, as a decimal or as degrees, minutes and seconds."""
    parts = [abs(quantities.number(part)) for part in west.replace(",", ".").split()]
    degrees = sum(part / 60.0**place for place, part in enumerate(parts[:3]))
    if len(parts) > 3 or degrees > 360 or any(part >= 60 for part in parts[1:]):
        raise InputError(
            f"{west!r} is not a SPLAT! longitude, which runs westward from 0 to 360. Correct it."
        )
    east = degrees if quantities.ascii_minus(west).startswith("-") else -degrees
    return east - 360 * round(east / 360)
