"""A site, and a link between two."""

from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

from pathprofile.errors import InputError
from pathprofile.geodesy import Geodesic
from pathprofile.model.checks import check_range
from pathprofile.model.climate import Climate, Design
from pathprofile.model.criteria import Criteria
from pathprofile.model.radio import Antenna, Radio
from pathprofile.model.surroundings import Surroundings

MIN_PATH_M = 1.0
MAX_PATH_KM = 500.0
MAX_MAST_M = 1000.0
MIN_GHZ, MAX_GHZ = 0.03, 300.0


def _require(value: float | None, what: str, option: str) -> None:
    if value is None:
        raise InputError(f"{what} is missing, and it must be a number. Give one.", option)


def _text(name: object) -> str:
    """A name taken from a table may be a number."""
    return name if isinstance(name, str) else "" if name is None else str(name)


@dataclass(frozen=True)
class Site:
    """One end of a link, in WGS84 degrees.

    `ground_m` is a surveyed height above sea level that replaces the terrain's at the site.
    `loss_db` is the feeder, connector and branching loss between radio and antenna.
    """

    lat: float
    lon: float
    antenna_agl_m: float
    name: str = ""
    _: KW_ONLY
    ground_m: float | None = None
    antenna: Antenna | None = None
    radio: Radio | None = None
    loss_db: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", _text(self.name))
        _require(self.lat, "The latitude", "lat")
        _require(self.lon, "The longitude", "lon")
        _require(self.antenna_agl_m, "The antenna height", "height")
        swapped = "Latitude comes first: are latitude and longitude swapped?"
        check_range(self.lat, -90, 90, "The latitude", "°", "lat", swapped)
        check_range(self.lon, -180, 180, "The longitude", "°", "lon", "West is negative.")
        above = "Give the height above the ground, not above sea level."
        check_range(self.antenna_agl_m, 0, MAX_MAST_M, "The antenna height", "m", "height", above)
        check_range(self.ground_m, -500, 9000, "The ground height", "m", "ground")
        check_range(self.loss_db, 0, 100, "The loss", "dB", "loss", "Give it as a positive number.")


@dataclass(frozen=True)
class Link:
    """A hop from site `a` (the near end) to site `b` (the far end)."""

    a: Site
    b: Site
    frequency_ghz: float
    _: KW_ONLY
    name: str = ""
    criteria: Criteria = field(default_factory=Criteria)
    climate: Climate = field(default_factory=Climate)
    design: Design = field(default_factory=Design)
    surroundings: Surroundings = field(default_factory=Surroundings)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", _text(self.name))
        _require(self.frequency_ghz, "The frequency", "freq")
        in_mhz = "If it is in MHz, add the unit (15000MHz) or give GHz (15)."
        check_range(self.frequency_ghz, MIN_GHZ, MAX_GHZ, "The frequency", "GHz", "freq", in_mhz)
        length_m = self.geodesic.length_m
        if length_m < MIN_PATH_M:
            raise InputError(
                f"Both ends are at the same place ({self.a.lat:.6f}, {self.a.lon:.6f}). They must "
                f"be at least {MIN_PATH_M:g} m apart. Check the coordinates of the second site.",
                "b",
            )
        if length_m > MAX_PATH_KM * 1000:
            raise InputError(
                f"The path is {length_m / 1000:.1f} km long, but the limit is {MAX_PATH_KM:g} km. "
                "Check for a lost minus sign, or swapped latitude and longitude.",
                "b",
            )

    @cached_property
    def geodesic(self) -> Geodesic:
        return Geodesic(self.a.lat, self.a.lon, self.b.lat, self.b.lon)

    @property
    def end_names(self) -> tuple[str, str]:
        """The sites' names, with A and B for sites that have none."""
        return self.a.name or "A", self.b.name or "B"

    @property
    def named_ends(self) -> tuple[Site, Site]:
        """The sites. Those without names take them from a link's name such as "Hill - Town"."""
        a, b, names = self.a, self.b, self.name.split(" - ")
        if len(names) != 2:
            return a, b
        return replace(a, name=a.name or names[0]), replace(b, name=b.name or names[1])

    @property
    def title(self) -> str:
        return self.name or " - ".join(self.end_names)
