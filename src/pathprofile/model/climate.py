"""The weather along a link, and how its effect is predicted."""

from dataclasses import dataclass

from pathprofile.errors import InputError
from pathprofile.model.checks import check_range
from pathprofile.model.radio import Antenna

METHODS = ("textbook", "vigants", "p530")
POLARIZATIONS = ("H", "V")

# ITU-R P.837-1 Table 1: the rate in mm/h exceeded for 0.01 % of the year.
RAIN_ZONES = {
    "A": 8.0, "B": 12.0, "C": 15.0, "D": 19.0, "E": 22.0, "F": 28.0, "G": 30.0, "H": 32.0,
    "J": 35.0, "K": 42.0, "L": 60.0, "M": 63.0, "N": 95.0, "P": 145.0, "Q": 115.0,
}  # fmt: skip


def _check_choice(value: str, choices: tuple[str, ...], what: str, field: str) -> None:
    if value not in choices:
        raise InputError(f"{what} is {value!r}. Use one of: {', '.join(choices)}.", field)


@dataclass(frozen=True, kw_only=True)
class Climate:
    """What is known of the climate. ITU's maps supply the rest, if installed and `use_maps`.

    `dn1` and `area_roughness_m` are the inputs of P.530-17; `log_k` and `dn75` those of P.530-18.
    `pressure_hpa` is that of dry air. `refractivity` is pairs of height above sea level and N, by
    rising height, in which to look for ducts.
    """

    rain_rate_mm_h: float | None = None
    rain_zone: str | None = None
    dn1: float | None = None
    area_roughness_m: float | None = None
    log_k: float | None = None
    dn75: float | None = None
    temperature_c: float | None = None
    vapour_g_m3: float | None = None
    pressure_hpa: float | None = None
    refractivity: tuple[tuple[float, float], ...] = ()
    use_maps: bool = True

    def __post_init__(self) -> None:
        rate = "Give the rate exceeded for 0.01 % of the year, not the annual rainfall."
        check_range(self.rain_rate_mm_h, 0, 300, "The rain rate", "mm/h", "rain-rate", rate)
        if self.rain_zone is not None:
            _check_choice(self.rain_zone, tuple(RAIN_ZONES), "The rain zone", "rain-zone")
            if self.rain_rate_mm_h not in (None, RAIN_ZONES[self.rain_zone]):
                raise InputError(
                    f"Rain zone {self.rain_zone} means {RAIN_ZONES[self.rain_zone]:g} mm/h, but "
                    f"the rain rate is given as {self.rain_rate_mm_h:g} mm/h. Give only one.",
                    "rain-zone",
                )
        check_range(self.dn1, -2000, 0, "dN1", "N/km", "dn1", "It is negative, such as -300.")
        check_range(self.area_roughness_m, 0, 3000, "The area roughness", "m", "area-roughness")
        check_range(self.log_k, -10, 0, "LogK", "", "log-k", "Give the logarithm, such as -4.4.")
        check_range(self.dn75, 0, 200, "dN75", "N-units", "dn75")
        if (self.log_k is None) != (self.dn75 is None):
            raise InputError(
                "Only one of LogK and dN75 is given, but P.530-18 needs both. "
                "Give --log-k and --dn75.",
                "log-k" if self.log_k is None else "dn75",
            )
        celsius = "Give it in degrees Celsius."
        check_range(self.temperature_c, -70, 60, "The temperature", "°C", "temperature", celsius)
        density = "Give the density, not the relative humidity."
        check_range(self.vapour_g_m3, 0, 50, "The water vapour", "g/m³", "vapour", density)
        check_range(self.pressure_hpa, 300, 1100, "The pressure", "hPa", "pressure")


@dataclass(frozen=True, kw_only=True)
class Design:
    """Choices for the whole hop that shape the budget and availability.

    No `polarization` means V. No `method` means p530 where its climate values are at hand, and
    otherwise vigants. `dual_polar` marks a hop that uses both polarisations of one channel.
    `dishes` are those to propose for a missed target; none means the built-in catalogue's.
    """

    polarization: str | None = None
    method: str | None = None
    gas_loss_db: float | None = None
    terrain_factor: float | None = None
    climate_factor: float | None = None
    target_pct: float | None = None
    wanted_margin_db: float | None = None
    frequency_spacing_mhz: float | None = None
    dual_polar: bool = False
    dishes: tuple[Antenna, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "dishes", tuple(self.dishes))
        if self.polarization is not None:
            _check_choice(self.polarization, POLARIZATIONS, "The polarization", "polarization")
        if self.method is not None:
            _check_choice(self.method, METHODS, "The availability method", "availability")
        check_range(self.gas_loss_db, 0, 1000, "The gas loss", "dB", "gas-loss")
        usual = "Use 4 for water, 1 for average ground or 1/4 for mountains."
        check_range(
            self.terrain_factor, 0.01, 20, "The terrain factor", "", "terrain-factor", usual
        )
        usual = "Use 1/2 for a hot and humid climate, 1/4 for a normal one or 1/8 for a dry one."
        check_range(self.climate_factor, 0.01, 1, "The climate factor", "", "climate-factor", usual)
        usual = "Give the availability in percent, such as 99.995."
        check_range(self.target_pct, 50, 99.99999, "The target", "%", "target", usual)
        check_range(self.wanted_margin_db, 0, 100, "The wanted fade margin", "dB", "wanted-margin")
        spacing = self.frequency_spacing_mhz
        check_range(spacing, 1, 10_000, "The frequency spacing", "MHz", "frequency-diversity")
