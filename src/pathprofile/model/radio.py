"""The equipment at one end of a link."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Antenna:
    gain_dbi: float | None = None
    diameter_m: float | None = None


@dataclass(frozen=True, kw_only=True)
class Radio:
    power_dbm: float | None = None
    threshold_dbm: float | None = None
