"""A table of refractivity against height."""

import re

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.model.checks import check_range
from pathprofile.propagation.refraction import TRAPPING_N_KM, Refractivity
from pathprofile.readers.headers import Field, phrases
from pathprofile.readers.source import Readable, check_limit
from pathprofile.readers.table import Table, read_table

MAX_LEVELS = 20_000

_HEIGHTS = "height, altitude, elevation, h, z, tinggi, ketinggian"
_NAMES = "refractivity, refraktivitas"
_MODIFIED_NAMES = "modified refractivity, refraktivitas termodifikasi"
_FIELDS = (
    Field("height", phrases(_HEIGHTS, ", asl, amsl, msl, dpl, above sea level"), quantities.metres),
    Field("above ground", phrases(_HEIGHTS, "agl, above ground"), quantities.metres),
    Field("refractivity", ("n", "n units", *phrases(_NAMES, ", n, n units")), quantities.number),
    Field(
        "modified refractivity",
        (
            "m",
            "m units",
            *phrases(_MODIFIED_NAMES),
            *phrases(f"{_NAMES}, {_MODIFIED_NAMES}", "m, m units"),
        ),
        quantities.number,
    ),
)


def _table(file: Readable) -> Table:
    try:
        return read_table(
            file,
            _FIELDS,
            lambda keys: "height" in keys and any("refractivity" in key for key in keys),
            "height above sea level (height_m) and refractivity (N or M)",
        )
    except InputError as error:  # There is no --column here to offer as a remedy.
        raise InputError(re.sub(r", [a-z ]+ with --column .*", ".", str(error))) from None


def read_refractivity(file: Readable) -> Refractivity:
    """Heights above sea level with N, or with M. The rows may be in any order."""
    table = _table(file)
    check_limit(table.name, len(table.rows), MAX_LEVELS, "heights")
    modified = "refractivity" not in table.columns
    key = "modified refractivity" if modified else "refractivity"
    levels: dict[float, float] = {}
    for row in table.rows:
        height_m = table.value(row, "height", quantities.metres)
        value = table.value(row, key, quantities.number)
        try:
            if height_m is None or value is None:
                raise InputError("It needs a height and a refractivity. Fill it in or remove it.")
            n_units = value - TRAPPING_N_KM * height_m / 1000 if modified else value
            remedy = "Near the ground it is about 315; give N-units, not the refractive index."
            least = 50 if height_m < 5000 else 0
            check_range(n_units, least, 600, "The refractivity N", "", "refractivity", remedy)
            if levels.setdefault(height_m, n_units) != n_units:
                raise InputError(f"The height {height_m:g} m has two values. Remove one.")
        except InputError as error:
            raise InputError(f"{table.name}, row {row.number}: {error}") from None
    heights_m = tuple(sorted(levels))
    try:
        return Refractivity(heights_m, tuple(levels[each] for each in heights_m))
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from None
