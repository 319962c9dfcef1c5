"""A position in a table's row: degrees in two columns, in one or in many, or UTM."""

import re
from collections.abc import Collection

from pathprofile import quantities
from pathprofile.coordinates import parse_latitude, parse_longitude, parse_point, utm_to_point
from pathprofile.errors import InputError
from pathprofile.readers.headers import Field, phrases
from pathprofile.readers.sheet import Row
from pathprofile.readers.table import Table

Place = tuple[float, float]

_LAT, _LON = (
    "lat,latitude,lattitude,lintang,garis lintang",
    "lon,long,lng,longitude,longtitude,bujur,garis bujur",
)
_PARTS = {
    "min": "min,minute,minutes,menit",
    "sec": "sec,second,seconds,detik",
    "side": "hemisphere,hem,dir,direction,ref,arah",
}
_LETTERS = {"lat-side": ("n s", "ls lu"), "lon-side": ("e w", "bt bb")}

PLACE_FIELDS = (
    Field("lat", phrases(_LAT), parse_latitude, fallbacks=("ls", "lu"), per_end=True),
    Field("lon", phrases(_LON), parse_longitude, fallbacks=("bt", "bb"), per_end=True),
    *(
        Field(key := f"{axis}-{part}", phrases(names, marks) + _LETTERS.get(key, ()), per_end=True)
        for axis, names in (("lat", _LAT), ("lon", _LON))
        for part, marks in _PARTS.items()
    ),
    Field(
        "easting",
        phrases("easting,east,x", ",utm,coord,koordinat"),
        quantities.metres,
        per_end=True,
    ),
    Field(
        "northing",
        phrases("northing,north,y", ",utm,coord,koordinat"),
        quantities.metres,
        per_end=True,
    ),
    Field("zone", ("epsg", *phrases("zone,zona", ",utm")), per_end=True),
    Field("hemisphere", ("belahan",), per_end=True),
    Field(
        "coordinates",
        ("coordinate", "koordinat", "coords", *phrases("lat,latitude", "lon,long,lng,longitude")),
        fallbacks=("position", "posisi", "gps", "tikor"),
        per_end=True,
    ),
)
# Google Earth writes 434085.17 m E.
_AXIS_LETTER = re.compile(r"(?<=m) ?[ENS]$")
_FORMS = (("lat", "lon"), ("easting", "northing"), ("coordinates",))


def _form(keys: Collection[str], end: str) -> tuple[str, ...]:
    return next((form for form in _FORMS if all(key + end in keys for key in form)), ())


def has_place(keys: Collection[str], end: str = "") -> bool:
    """Whether these columns give a position; `end` is "", "-a" or "-b"."""
    return bool(_form(keys, end))


def carry_unused(table: Table, ends: Collection[str] = ("",)) -> None:
    """Turn position columns that will not be read, such as a sales "Zone", into extras."""
    used: set[str] = set()
    for end in ends:
        form = _form(table.columns, end)
        used.update(key + end for key in form)
        if "lat" in form:
            used.update(f"{axis}-{part}{end}" for axis in form for part in _PARTS)
        if "easting" in form:
            used.update(key + mark for key in ("zone", "hemisphere") for mark in ("", end))
    for key, column in list(table.columns.items()):
        if column.field in PLACE_FIELDS and key not in used:
            table.carry(key)


def place(table: Table, row: Row, end: str = "", utm_zone: str | None = None) -> Place | None:
    """A row's latitude and longitude, or None if its position's cells are all blank."""
    form = _form(table.columns, end)
    texts = [table.text(row, key + end) for key in form]
    if not any(texts):
        return None
    if not all(texts):
        blank = table.columns[form[texts.index("")] + end].header
        raise InputError(f"{blank!r} is blank, but a position needs both coordinates. Fill it in.")
    if form == ("coordinates",):
        return parse_point(texts[0])
    if form == ("lat", "lon"):
        lat, lon = (_joined(table, row, key, end) for key in form)
        return parse_latitude(lat), parse_longitude(lon)
    zone, side = (table.text(row, k + end) or table.text(row, k) for k in ("zone", "hemisphere"))
    if zone or utm_zone:
        side = {"s": "south", "n": "north"}.get(side.lower(), side)
        easting, northing = (quantities.metres(_AXIS_LETTER.sub("", text)) for text in texts)
        if zone.isdigit() and not side and utm_zone and re.match(rf"{zone}\D", utm_zone):
            zone = ""  # The flag adds the hemisphere.
        return utm_to_point(easting, northing, f"{zone} {side}".strip() if zone else str(utm_zone))
    try:  # Without a zone, X and Y are degrees.
        x, y = (row.cell(table.columns[key + end].position) for key in form)
        return parse_latitude(y), parse_longitude(x)
    except InputError as error:
        raise InputError(
            f"{texts[0]!r} and {texts[1]!r} are not a longitude and a latitude, and UTM needs a "
            'zone. Add a Zone column, or --utm-zone "49 South".'
        ) from error


def _joined(table: Table, row: Row, axis: str, end: str) -> str:
    """An angle whose minutes, seconds and hemisphere may have columns of their own."""
    minutes, seconds, side = (table.text(row, f"{axis}-{part}{end}") for part in _PARTS)
    if not (minutes or seconds or side):
        return table.text(row, axis + end)
    column = table.columns[axis + end]
    degrees, side = row.cell(column.position), side or column.unit
    if degrees == "0" and not side:
        raise InputError(
            f"{column.header!r} is 0 with minutes in another column, and a spreadsheet drops the "
            "sign of -0. Add a hemisphere column, or give decimal degrees."
        )
    return " ".join(filter(None, [degrees, minutes or (seconds and "0"), seconds, side]))
