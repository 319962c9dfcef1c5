"""Coordinates as people type them: decimal degrees, degrees and minutes and seconds, or UTM."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from pathprofile.errors import InputError
from pathprofile.quantities import ascii_minus

_MAX_CHARACTERS = 120
_LIMITS = {"latitude": 90, "longitude": 180}
_EXAMPLES = {"latitude": "-7.5535 or 7°33'12.5\"S", "longitude": "110.4025 or 110°24'09\"E"}
_SWAPPED = "Latitude comes first: are latitude and longitude swapped?"

_HEMISPHERES = {
    word: side
    for side, words in {
        ("latitude", 1): "n north u lu utara",
        ("latitude", -1): "s south ls selatan",
        ("longitude", 1): "e east t bt timur",
        ("longitude", -1): "w west b bb barat",
    }.items()
    for word in words.split()
}
_MARKS = str.maketrans(
    dict.fromkeys("º˚⁰ᵒ∘*", "°")
    | dict.fromkeys("′’‘´`ʹʼ", "'")
    | dict.fromkeys("″”“ʺ˝", '"')
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\ufeff()[]", " ")
    | {"，": ","}
)
# Which of degrees, minutes and seconds a mark stands for.
_PLACES = {
    mark: place
    for place, marks in enumerate(
        ["° d o deg degree degrees derajat", "' m min minutes menit", "\" '' s sec seconds detik"]
    )
    for mark in marks.split()
}
_WORD = "|".join(sorted(_HEMISPHERES, key=len, reverse=True))
_PREFIX = re.compile(rf"({_WORD})(?![a-z])[\s.:]*", re.IGNORECASE | re.ASCII)
_SUFFIX = re.compile(rf"(?:(?<![a-z])|(?<=[0-9][dms]))({_WORD})\.?$", re.IGNORECASE | re.ASCII)
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-][0-9]{1,3})?")
_PART = re.compile(r"([0-9]+(?:[.,][0-9]+)?)\s*(''|[°'\"]|[a-z]*)(?:[\s:_/-]|[.,](?![0-9]))*")
_DOTTED = re.compile(r"([0-9]{1,3})[.,]([0-9]{2})[.,]([0-9]{2}(?:[.,][0-9]+)?)")
_PACKED = re.compile(r"([0-9]{2,3})([0-9]{2})([0-9]{2}(?:[.,][0-9]+)?)")
_LATE_FRACTION = re.compile(r"(''|['\"])([.,][0-9]+)$")
_DOTTED_LETTERS = re.compile(r"(?<![a-z])([LB])\.([SUTB])(?![a-z])\.?", re.IGNORECASE)
_BROKEN_DECIMAL = re.compile(r"[0-9]+[.,] [0-9]+")
_THOUSANDS = re.compile(r"[+-]?[0-9]{1,3}(?:[.,][0-9]{3}){2,}|[+-]?[0-9]{6,}")
_PLAIN = re.compile(r"-?[0-9]{1,3}\.[0-9]{1,17}")
_ACCOUNTING = re.compile(r"\s*\(\s*([0-9][0-9.,]*)\s*\)\s*")
_LABEL = re.compile(r"\b(latitude|lat|lintang|longitude|long|lon|lng|bujur)\b\s*[:=]?", re.I)

_METRES = r"([0-9]{5,8}(?:[.,][0-9]+)?)\s*m?\s*"
_GRID = rf"{_METRES}E?[\s,;]+{_METRES}([NS]?)"
_ZONE = r"(?:utm\s*)?(?:zon[ea]\s*)?([0-9]{1,2}\s*[a-z]+)"
_UTM_POINTS = (
    (re.compile(rf"{_ZONE}[\s,;]+{_GRID}", re.IGNORECASE), (1, 2, 3)),
    (re.compile(rf"{_GRID}[\s,;]+{_ZONE}", re.IGNORECASE), (4, 1, 2)),
)
_BANDS = "cdefghjklmnpqrstuvwx"


class _Angle(NamedTuple):
    """An angle taken apart, but not yet checked."""

    text: str
    sign: str
    parts: tuple[float, ...]
    hemisphere: tuple[str, int] | None = None


def parse_latitude(text: str) -> float:
    """Parse a latitude into degrees, south negative."""
    return _parse(text, "latitude")


def parse_longitude(text: str) -> float:
    """Parse a longitude into degrees, west negative."""
    return _parse(text, "longitude")


def parse_point(text: str) -> tuple[float, float]:
    """Parse a place into latitude and longitude.

    Latitude comes first, unless hemisphere letters or labels say otherwise. UTM needs its zone:
    `49M 434085 9165021`.
    """
    clean = _tidy(text)
    for pattern, groups in _UTM_POINTS:
        if match := pattern.fullmatch(clean):
            zone, easting, northing = match.group(*groups)
            return utm_to_point(_float(easting), _float(northing), zone)
    if re.fullmatch(r"[+-]?[0-9.,]+ - [0-9.,]+", clean):
        raise InputError(
            f"{text!r} is ambiguous: the dash may be a minus sign or may only separate. Put a "
            "semicolon between latitude and longitude."
        )
    labels = [label.lower().startswith(("la", "li")) for label in _LABEL.findall(clean)]
    points, faults = set(), []
    for first, second in _splits(_LABEL.sub(" ", clean).strip()):
        axes = [angle.hemisphere and angle.hemisphere[0] for angle in (first, second)]
        if labels[:1] == [False] or axes[0] == "longitude" or axes[1] == "latitude":
            first, second = second, first
        try:
            points.add((_degrees(first, "latitude"), _degrees(second, "longitude")))
        except InputError as fault:
            faults.append(fault)
    if len(points) == 1:
        return points.pop()
    if points:
        raise InputError(
            f"{text!r} is ambiguous: it can be split into latitude and longitude in more than one "
            "way. Put a semicolon between the two."
        )
    if faults:
        raise faults[0]
    raise InputError(
        f"{text!r} is not a place. It must be a latitude and a longitude, both numbers. "
        "Write it like -7.5535,110.4025 or 7°33'12.5\"S 110°24'09\"E."
    )


def utm_to_point(easting_m: float, northing_m: float, zone: str) -> tuple[float, float]:
    """Latitude and longitude of a WGS84 UTM position; `zone` is like 49 South, 49M or 32749."""
    if not (100_000 <= easting_m <= 900_000 and 0 <= northing_m <= 10_000_000):
        raise InputError(
            f"Easting {easting_m:.10g} m and northing {northing_m:.10g} m are not UTM: an easting "
            "runs from 100000 to 900000 and a northing from 0 to 10000000. Are they swapped?"
        )
    number, side = _zone(zone)

    def place(south: bool) -> tuple[float, float]:
        lon, lat = _projection(number, south)(easting_m, northing_m, inverse=True)
        return lat, lon

    if side in ("north", "n", "utara", "lu", "south", "selatan", "ls"):
        return place(south=side in ("south", "selatan", "ls"))
    lat, lon = place(south=side < "n")
    low = -80 + 8 * _BANDS.index(side)
    # Half a degree of slack, since a survey near a band's edge keeps one label.
    in_band = low - 0.5 <= lat <= low + (12.5 if side == "x" else 8.5)
    if side == "s":
        if not in_band:
            return place(south=True)
        raise InputError(
            f"The UTM zone {zone!r} is ambiguous: band S puts the place at {lat:.2f}° and the "
            f"southern hemisphere at {place(south=True)[0]:.2f}°. "
            f"Write {number} North or {number} South."
        )
    if not in_band:
        raise InputError(
            f"The northing {northing_m:.10g} m lies at {lat:.2f}°, but band {side.upper()} starts "
            f"at {low}° and is 8° tall. Check it, or write {number} North or {number} South."
        )
    return lat, lon


def _zone(text: str) -> tuple[int, str]:
    clean = re.sub(r"wgs\s*(19)?84|utm|zon[ea]|epsg|[\s:/_]", "", text[:_MAX_CHARACTERS].lower())
    if match := re.fullmatch(r"32([67])([0-9]{2})", clean):
        clean = match[2] + ("north" if match[1] == "6" else "south")
    match = re.fullmatch(rf"([0-9]{{1,2}})-?(north|south|utara|selatan|lu|ls|[{_BANDS}])", clean)
    if not match or not 1 <= int(match[1]) <= 60:
        raise InputError(
            f"{text!r} is not a UTM zone. It needs a number from 1 to 60, and a hemisphere or a "
            "band. Write it like 49 South or 49M."
        )
    return int(match[1]), match[2]


@lru_cache(maxsize=120)
def _projection(zone: int, south: bool) -> Any:
    from pyproj import Proj

    return Proj(f"EPSG:{(32700 if south else 32600) + zone}")


def _float(digits: str) -> float:
    return float(digits.replace(",", "."))


def _tidy(text: str) -> str:
    if len(text) > _MAX_CHARACTERS:
        raise InputError(
            f"{text[:30]!r}… has {len(text)} characters, but a coordinate has at most "
            f"{_MAX_CHARACTERS}. Give the coordinate alone."
        )
    # "Â°" is a degree sign that went through the wrong code page.
    clean = ascii_minus(text).replace("Â°", "°").translate(_MARKS).replace("\t", ";")
    clean = _DOTTED_LETTERS.sub(r"\1\2", clean)
    return " ".join(clean.split()).strip("; ").lstrip("'")


def _parse(text: str, axis: str) -> float:
    if _PLAIN.fullmatch(text) and abs(degrees := float(text)) <= _LIMITS[axis]:
        return degrees + 0.0  # The usual case, and most of the time that a long list takes.
    if bracketed := _ACCOUNTING.fullmatch(text):
        raise InputError(
            f"{text!r} is ambiguous: a spreadsheet may put a negative number in brackets. "
            f"Write -{bracketed[1]} or {bracketed[1]}."
        )
    angle = _take_apart(_tidy(text))
    if angle is None and not _THOUSANDS.fullmatch(text.strip()):
        raise InputError(
            f"{text!r} is not a {axis}. It must be a number of degrees, with or without minutes "
            f"and seconds. Write it like {_EXAMPLES[axis]}."
        )
    if angle is None or (_THOUSANDS.fullmatch(angle.text) and angle.parts[0] > 360):
        raise InputError(
            f"{text!r} is not a {axis}: it must have one decimal mark. A spreadsheet may have "
            f"taken the mark for a thousands separator. Retype it like {_EXAMPLES[axis]}."
        )
    return _degrees(angle, axis)


def _take_apart(text: str) -> _Angle | None:
    """Split one angle into sign, numbers and hemisphere; None if it has no such shape."""
    if _DECIMAL.fullmatch(text):
        return _Angle(text, text[0] if text[0] in "+-" else "", (abs(_float(text)),))
    body, hemisphere = text, None
    if match := _PREFIX.match(body):
        body, hemisphere = body[match.end() :], _HEMISPHERES[match[1].lower()]
    elif re.search(r"[0-9] ?M ?[0-9.,]+ ?S$", body):
        return None  # In 7D33M12S the S may be seconds or south.
    elif (match := _SUFFIX.search(body)) and not re.search(r"[0-9] ?m ?[0-9.,]+ ?s$", body):
        body, hemisphere = body[: match.start()].strip(), _HEMISPHERES[match[1].lower()]
    sign = body[:1] if body[:1] in ("+", "-") else ""
    body = _LATE_FRACTION.sub(r"\2\1", body[len(sign) :].strip().lower())
    if match := _DOTTED.fullmatch(body) or (_PACKED.fullmatch(body) if hemisphere else None):
        return _Angle(text, sign, tuple(map(_float, match.groups())), hemisphere)
    if _BROKEN_DECIMAL.fullmatch(body):
        return None  # In "7, 55" the 55 may be decimals or minutes.
    parts: list[str] = []
    position = 0
    while position < len(body):
        match = _PART.match(body, position)
        if not match or len(parts) == 3 or (parts and not parts[-1].isdigit()):
            return None
        # Many type one mark throughout, as in 7'33'12.5, which is harmless with all three parts.
        sloppy = match[2] in ("'", '"', "''") and len(_PART.findall(body)) == 3
        if match[2] and _PLACES.get(match[2]) != len(parts) and not sloppy:
            return None
        parts.append(match[1])
        position = match.end()
    if not parts or body.endswith("-"):  # A trailing minus must not be dropped as punctuation.
        return None
    return _Angle(text, sign, tuple(map(_float, parts)), hemisphere)


def _degrees(angle: _Angle, axis: str) -> float:
    for value, what in zip(angle.parts[1:], ("minutes", "seconds"), strict=False):
        # Exactly 60 seconds is how other programs round 59.996.
        if value > 60 or (value == 60 and what == "minutes"):
            raise InputError(
                f"The {axis} {angle.text!r} has {value:g} {what}, but {what} must be below 60. "
                "Correct it, or give decimal degrees."
            )
    sign = -1 if angle.sign == "-" else 1
    if angle.hemisphere:
        letter_axis, letter_sign = angle.hemisphere
        if letter_axis != axis:
            raise InputError(
                f"{angle.text!r} is a {letter_axis} by its hemisphere letter, but a {axis} belongs "
                "here. Are latitude and longitude swapped?"
            )
        if angle.sign and sign != letter_sign:
            raise InputError(
                f"The {axis} {angle.text!r} has a sign and a hemisphere letter that disagree. "
                "South and west are negative. Keep one of the two."
            )
        sign = letter_sign
    degrees = sum(part / 60.0**place for place, part in enumerate(angle.parts))
    limit = _LIMITS[axis]
    if degrees > limit:
        remedy = _SWAPPED if axis == "latitude" else "Check it; west is negative."
        raise InputError(
            f"The {axis} is {angle.text}, but it must be from -{limit} to {limit}°. {remedy}"
        )
    return sign * degrees + 0.0


def _splits(text: str) -> list[tuple[_Angle, _Angle]]:
    """The likeliest ways to cut a text into two angles."""
    found: dict[int, list[tuple[_Angle, _Angle]]] = {}
    for cut in re.finditer(r"[ ,;/|]+|(?<=[A-Za-z])(?=[0-9])|(?<=[0-9'\"°])(?=[NSEW])", text):
        first, second = _take_apart(text[: cut.start()]), _take_apart(text[cut.end() :])
        if not first or not second:
            continue
        alike = len(first.parts) == len(second.parts)
        if first.hemisphere and second.hemisphere:
            rank = 0
        elif re.search(r"[;/|]|, | ,", cut[0]):
            rank = 1 if alike else 2
        elif cut[0] and alike:
            rank = 3
        elif cut[0] == "," and not text[cut.start() - 1].isdigit():
            rank = 4
        else:
            continue
        # A letter between two numbers could belong to either; it is not guessed.
        if rank < 3 or cut[0] == "," or not (first.hemisphere or second.hemisphere):
            found.setdefault(rank, []).append((first, second))
    return found[min(found)] if found else []
