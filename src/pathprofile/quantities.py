"""Numbers as people type them: with a unit, a decimal comma or a Unicode minus."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pathprofile.errors import InputError

FOOT_M = 0.3048
MILE_KM = 1.609344

_MINUS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_NUMBER = re.compile(r"([+-]?)\s*((?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?)\s*(.*)")
_GROUPED = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def ascii_minus(text: str) -> str:
    """Replace the dashes that word processors put for a minus sign."""
    return text.translate(_MINUS)


@dataclass(frozen=True, eq=False)
class Quantity:
    """A kind of number. Calling it parses text into `unit`; `others` convert from other units."""

    unit: str
    others: Mapping[str, float | Callable[[float], float]]

    def __call__(self, text: str) -> float:
        match = _NUMBER.fullmatch(ascii_minus(text).strip())
        if not match or re.match(r"[0-9.,]", match[3]):
            raise InputError(
                f"{text!r} is not a number. Write digits with one decimal mark, such as 12.5."
            )
        sign, digits, unit = match.groups()
        if _GROUPED.fullmatch(digits):
            raise InputError(
                f"{text!r} is ambiguous: the comma may mark decimals or thousands. "
                f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}."
            )
        value = self._convert(float(sign + digits.replace(",", ".")), unit, text)
        if not math.isfinite(value):
            raise InputError(f"{text!r} is out of range: it must give a finite value. Correct it.")
        return value

    def _convert(self, value: float, unit: str, text: str) -> float:
        if unit.casefold() in ("", self.unit.casefold()):
            return value
        for name, conversion in self.others.items():
            if name.casefold() == unit.casefold():
                return conversion(value) if callable(conversion) else value * conversion
        known = ", ".join(filter(None, [self.unit, *self.others]))
        remedy = f"Use one of: {known}." if known else "Give a plain number."
        raise InputError(f"{text!r} has the unit {unit!r}, which does not fit here. {remedy}")


def _milliwatts_to_dbm(milliwatts: float) -> float:
    return 10 * math.log10(milliwatts) if milliwatts > 0 else -math.inf


_FEET = dict.fromkeys(("ft", "feet", "foot", "kaki", "'"), FOOT_M)
_METRES = dict.fromkeys(("meter", "meters", "metre", "metres"), 1.0)

number = Quantity("", {})
metres = Quantity("m", {**_FEET, **_METRES, "cm": 0.01, "km": 1000.0})
kilometres = Quantity("km", {"m": 0.001, "mi": MILE_KM})
gigahertz = Quantity("GHz", {"MHz": lambda v: v / 1e3, "kHz": lambda v: v / 1e6})
megahertz = Quantity("MHz", {"GHz": 1e3, "kHz": lambda v: v / 1e3})
decibels = Quantity("dB", {})
dbi = Quantity("dBi", {"dB": 1.0, "dBd": lambda v: v + 2.15})
dbm = Quantity(
    "dBm",
    {"dBW": lambda v: v + 30, "W": lambda v: _milliwatts_to_dbm(1e3 * v), "mW": _milliwatts_to_dbm},
)
percent = Quantity("%", {})


def fraction(text: str) -> float:
    """Parse 0.6, 60% or 4/3."""
    if "/" in text:
        top, bottom = (number(part) for part in text.split("/", 1))
        if bottom == 0 or not math.isfinite(top / bottom):
            raise InputError(f"{text!r} divides by zero. Write a fraction such as 4/3.")
        return top / bottom
    return Quantity("", {"%": lambda v: v / 100})(text)


def k_factor(text: str) -> float:
    """Parse an earth radius factor: 1.33, 4/3 or inf."""
    if text.strip().casefold() in ("inf", "infinite", "infinity", "∞"):
        return math.inf
    return fraction(text)


def yes_or_no(text: str) -> bool:
    """Parse a switch as a spreadsheet or settings file spells it."""
    word = text.strip().casefold()
    if word in ("true", "yes", "y", "ya", "1", "on", "benar"):
        return True
    if word in ("false", "no", "n", "tidak", "0", "off", "salah"):
        return False
    raise InputError(f"{text!r} is not a switch value. Write yes or no.")
