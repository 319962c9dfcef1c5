"""Antenna patterns in NSMA's format (WG16.99.050, also TIA-804), usually named .adf."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from pathprofile import quantities
from pathprofile.errors import InputError
from pathprofile.propagation.patterns import Cut, Pattern
from pathprofile.readers.source import Readable, check_limit, decode, load

MAX_PATTERN_MB = 10
_RECORD = re.compile(r"([A-Z][A-Z0-9]{5})\s*:[\s,;]*(.*)", re.IGNORECASE)
_POLARIZATION = re.compile(r"([HV])\s*/?\s*([HV])?")
_ABOVE_ISOTROPIC_DB = {"DBI": 0.0, "DBD": 2.15}
# A cut may stop this far short of 180°, as one in whole degrees from -179 does.
_GAP_DEG = 10.0
# The main beam of a pattern lies this near to its stated gain, or the units are wrong.
_PEAK_DB = 3.0


@dataclass
class _Block:
    line: int
    plane: str
    polarization: str = ""
    count: float | None = None
    points: list[tuple[float, float]] = field(default_factory=list)


def read_pattern(file: Readable) -> Pattern:
    """The azimuth cuts of a pattern file, for every frequency that it lists."""
    source = load(file)
    check_limit(source.name, len(source.data) / 1e6, MAX_PATTERN_MB, "MB")
    text = decode(source)
    try:
        return _pattern(source.name, *_parse(text))
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from error


def _parse(text: str) -> tuple[dict[str, str], list[_Block]]:
    header: dict[str, str] = {}
    blocks: list[_Block] = []
    for number, whole in enumerate(text.splitlines(), 1):
        line = whole.partition("!")[0].replace('"', "").strip().strip(",;").strip()
        try:
            if record := _RECORD.fullmatch(line):
                key, value = record[1].upper(), record[2].strip()
                if key == "ENDFIL":
                    break
                if key == "PATCUT":
                    blocks.append(_Block(number, value.upper()))
                elif key == "POLARI" and blocks:
                    blocks[-1].polarization = value.upper()
                elif key == "NUPOIN" and blocks:
                    blocks[-1].count = quantities.number(value)
                else:
                    header.setdefault(key, value)
            elif line and blocks:
                blocks[-1].points.append(_point(line))
        except InputError as error:
            raise InputError(f"line {number}: {error}") from error
    if not blocks:
        raise InputError(
            "It has no PATCUT line, so it is not an NSMA pattern. Ask the maker for the .adf file."
        )
    stated = _number(header, "NUMCUT")
    if stated is not None and len(blocks) < stated:
        raise InputError(
            f"It has {len(blocks)} cuts, but NUMCUT says {stated:g}. Get the whole file again."
        )
    return header, blocks


def _point(line: str) -> tuple[float, float]:
    cells = [
        cell.strip(" ,") for cell in re.split(r"[;\t]" if re.search(r"[;\t]", line) else ",", line)
    ]
    if not 2 <= len(cells) <= 3:  # The third is a phase.
        raise InputError(f"{line[:40]!r} is not an angle and a level. Write such as -12.5,-38.")
    angle, level = (quantities.number(cell.replace(",", ".")) for cell in cells[:2])
    return angle, level


def _number(header: dict[str, str], key: str) -> float | None:
    text = header.get(key)
    if not text:
        return None
    try:
        # A tolerance may follow the value. Where there is no point, a comma is the decimal mark.
        return quantities.number(re.split(r"[,;\s]" if "." in text else r"[;\s]", text)[0])
    except InputError as error:
        raise InputError(f"{key}: {error}") from error


def _pattern(name: str, header: dict[str, str], blocks: list[_Block]) -> Pattern:
    gain_unit, _, unit = header.get("GUNITS", "").upper().replace(" ", "").partition("/")
    if gain_unit not in _ABOVE_ISOTROPIC_DB or unit not in ("DBR", *_ABOVE_ISOTROPIC_DB):
        raise InputError(
            f"GUNITS is {header.get('GUNITS', '')!r}, but it must be DBI or DBD, a slash, then "
            "DBR, DBI or DBD. Export the pattern in decibels, as DBI/DBR."
        )
    gain_dbi = _number(header, "MDGAIN")
    if gain_dbi is not None:
        gain_dbi += _ABOVE_ISOTROPIC_DB[gain_unit]
    shift_db = 0.0
    if unit != "DBR":
        if gain_dbi is None:
            raise InputError(f"Its levels are in {unit}, but it has no MDGAIN. Add the gain.")
        shift_db = _ABOVE_ISOTROPIC_DB[unit] - gain_dbi
    cuts = tuple(_cut(block, shift_db) for block in blocks if block.plane in ("AZ", "H"))
    if all(cut.crossed for cut in cuts):
        raise InputError(
            "It has no co-polar azimuth cut (PATCUT AZ or H, with POLARI H/H or V/V), and one is "
            "needed. Ask the maker for the radiation pattern envelope."
        )
    low_mhz, high_mhz = _number(header, "LOWFRQ"), _number(header, "HGHFRQ")
    band_ghz = (low_mhz / 1000, high_mhz / 1000) if low_mhz and high_mhz else None
    return Pattern(header.get("MODNUM") or name, cuts, gain_dbi, band_ghz)


def _cut(block: _Block, shift_db: float) -> Cut:
    where = f"The cut at line {block.line}"
    ports = _POLARIZATION.fullmatch(block.polarization)
    if not ports:
        raise InputError(
            f"{where} has the polarization {block.polarization!r}. Use H/H, H/V, V/V or V/H."
        )
    if len(block.points) < 2 or block.count not in (None, len(block.points)):
        raise InputError(
            f"{where} has {len(block.points)} points, but NUPOIN says {block.count or 2:g}. "
            "Get the whole file again."
        )
    angles_deg, levels_db = np.array(block.points).T
    levels_db = levels_db + shift_db
    if angles_deg[0] > angles_deg[-1]:
        angles_deg, levels_db = angles_deg[::-1], levels_db[::-1]
    if (np.diff(angles_deg) < 0).any() or angles_deg[0] < -180 or angles_deg[-1] > 360:
        raise InputError(
            f"{where} must have its angles in order, from -180 to 180 or from 0 to 360. "
            "Correct them, and check that it uses decimal points."
        )
    behind = angles_deg > 180
    angles_deg = np.concatenate((angles_deg[behind] - 360, angles_deg[~behind]))
    levels_db = np.concatenate((levels_db[behind], levels_db[~behind]))
    if np.abs(angles_deg).max() < 180 - _GAP_DEG or not angles_deg[0] <= 0 <= angles_deg[-1]:
        raise InputError(
            f"{where} covers {angles_deg[0]:g}° to {angles_deg[-1]:g}°, but it must reach from 0° "
            "to 180° on one side at least. Ask the maker for the whole pattern."
        )
    crossed, peak_db = ports[2] not in (None, ports[1]), float(levels_db.max())
    if peak_db > _PEAK_DB or (peak_db < -_PEAK_DB and not crossed):
        raise InputError(
            f"{where} peaks at {peak_db:g} dB against the main beam, where a co-polar cut has 0 "
            "and a cross-polar one less. Check GUNITS, and that the levels are negative."
        )
    ends = [end for end in (0, -1) if abs(angles_deg[end]) >= 180 - _GAP_DEG]
    for end in ends:  # Carry the last level on to the very back.
        place = len(angles_deg) if end else 0
        levels_db = np.insert(levels_db, place, levels_db[end])
        angles_deg = np.insert(angles_deg, place, math.copysign(180, angles_deg[end]))
    return Cut(ports[1], crossed, angles_deg, levels_db)
