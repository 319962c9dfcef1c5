"""The equipment at one end of a link."""

from dataclasses import dataclass

from pathprofile.errors import InputError, suggestion
from pathprofile.model.checks import check_range

DISH_EFFICIENCY = 0.55
SIGNATURE_DELAY_NS = 6.3

_NEGATIVE = "A threshold is negative, such as -75: is the minus sign lost?"


@dataclass(frozen=True, kw_only=True)
class Antenna:
    """A main antenna, with the space diversity antenna below it if there is one.

    Without `gain_dbi` the gain follows from `diameter_m` and `efficiency` (0.55 if not given).
    `frequency_ghz` is the frequency at which the maker lists the gain and beamwidth.
    """

    gain_dbi: float | None = None
    diameter_m: float | None = None
    efficiency: float | None = None
    model: str = ""
    maker: str = ""
    part: str = ""
    generic: bool = False
    frequency_ghz: float | None = None
    beamwidth_deg: float | None = None
    front_to_back_db: float | None = None
    xpd_db: float | None = None
    diversity_spacing_m: float | None = None
    diversity_gain_dbi: float | None = None

    def __post_init__(self) -> None:
        if self.gain_dbi is None and self.diameter_m is None:
            raise InputError(
                "The antenna has neither a gain nor a dish diameter, and it needs one of them. "
                "Give --gain, --dish or --antenna.",
                "gain",
            )
        check_range(self.gain_dbi, -20, 70, "The antenna gain", "dBi", "gain")
        in_cm = "If it is in centimetres or feet, add the unit (60cm, 2ft)."
        check_range(self.diameter_m, 0.03, 15, "The dish diameter", "m", "dish", in_cm)
        either = "Give a fraction (0.55) or a percentage (55%)."
        check_range(self.efficiency, 0.05, 1, "The dish efficiency", "", "efficiency", either)
        check_range(self.frequency_ghz, 0.03, 300, "The antenna's frequency", "GHz", "antenna")
        check_range(self.beamwidth_deg, 0.05, 360, "The beamwidth", "°", "antenna")
        check_range(self.front_to_back_db, 0, 120, "The front-to-back ratio", "dB", "antenna")
        check_range(self.xpd_db, 0, 60, "The cross-polar discrimination", "dB", "xpd")
        below = "Give the distance of the second antenna below the main one."
        spacing = self.diversity_spacing_m
        check_range(spacing, 0.1, 200, "The diversity spacing", "m", "diversity-spacing", below)
        gain = self.diversity_gain_dbi
        check_range(gain, -20, 70, "The diversity antenna's gain", "dBi", "diversity-gain")
        if gain is not None and spacing is None:
            raise InputError(
                f"A diversity antenna of {gain:g} dBi is given without its place. "
                "Add --diversity-spacing, in metres below the main antenna.",
                "diversity-gain",
            )


@dataclass(frozen=True, kw_only=True)
class Signature:
    """The notch that a receiver just tolerates; `depth_db` is for minimum phase."""

    width_mhz: float
    depth_db: float
    non_minimum_depth_db: float | None = None
    delay_ns: float = SIGNATURE_DELAY_NS

    def __post_init__(self) -> None:
        check_range(self.width_mhz, 0.1, 5000, "The signature width", "MHz", "signature-width")
        for depth_db in (self.depth_db, self.non_minimum_depth_db):
            check_range(depth_db, 0, 80, "The signature depth", "dB", "signature-depth")
        check_range(self.delay_ns, 0.1, 100, "The signature delay", "ns", "radio")


def _check_levels(levels: "Modulation | Radio") -> None:
    watts = "For watts, add the unit (1W)."
    check_range(levels.power_dbm, -50, 70, "The transmit power", "dBm", "power", watts)
    check_range(levels.threshold_dbm, -160, -10, "The threshold", "dBm", "threshold", _NEGATIVE)
    check_range(levels.cn_db, -30, 70, "The C/N", "dB", "cn")
    dispersive_db = levels.dispersive_margin_db
    check_range(dispersive_db, 5, 120, "The dispersive fade margin", "dB", "dispersive-margin")


@dataclass(frozen=True, kw_only=True)
class Modulation:
    """One step of an adaptive radio. Without a threshold, kTB + noise figure + `cn_db` gives it."""

    name: str
    capacity_mbps: float
    power_dbm: float
    threshold_dbm: float | None = None
    cn_db: float | None = None
    dispersive_margin_db: float | None = None
    signature: Signature | None = None

    def __post_init__(self) -> None:
        if not same_name(self.name):
            raise InputError("A modulation's name is empty. Name it, such as QPSK.", "radio")
        check_range(self.capacity_mbps, 0.001, 1e6, "The capacity", "Mbit/s", "radio")
        _check_levels(self)


def same_name(name: str) -> str:
    """A name without its case, spaces and hyphens, so that "256 QAM" finds "256QAM"."""
    return "".join(name.casefold().replace("-", " ").replace("_", " ").split())


@dataclass(frozen=True, kw_only=True)
class Radio:
    """A transmitter and receiver.

    The budget is for `modulation`, or for the one of least capacity. Values set here replace that
    modulation's. `degradation_db` is how far interference raises the threshold, and `xpif_db` is
    the gain of a cross-polar interference canceller (XPIC).
    """

    power_dbm: float | None = None
    threshold_dbm: float | None = None
    model: str = ""
    maker: str = ""
    generic: bool = False
    min_ghz: float | None = None
    max_ghz: float | None = None
    bandwidth_mhz: float | None = None
    noise_figure_db: float | None = None
    cn_db: float | None = None
    degradation_db: float = 0.0
    dispersive_margin_db: float | None = None
    signature: Signature | None = None
    xpif_db: float | None = None
    modulations: tuple[Modulation, ...] = ()
    modulation: str | None = None

    def __post_init__(self) -> None:
        _check_levels(self)
        check_range(self.min_ghz, 0.03, 300, "The radio's lowest frequency", "GHz", "radio")
        lowest_ghz = self.min_ghz or 0.03
        check_range(self.max_ghz, lowest_ghz, 300, "The radio's highest frequency", "GHz", "radio")
        check_range(self.bandwidth_mhz, 0.001, 10_000, "The bandwidth", "MHz", "bandwidth")
        check_range(self.noise_figure_db, 0, 40, "The noise figure", "dB", "noise-figure")
        check_range(self.degradation_db, 0, 100, "The threshold degradation", "dB", "degradation")
        check_range(self.xpif_db, 0, 50, "The XPIC gain", "dB", "xpif")
        steps = tuple(sorted(self.modulations, key=lambda step: step.capacity_mbps))
        object.__setattr__(self, "modulations", steps)
        self._check_modulations()

    def _check_modulations(self) -> None:
        names = [step.name for step in self.modulations]
        if len(set(map(same_name, names))) < len(names):
            raise InputError(
                f"The modulations {', '.join(names)} repeat a name. Give each its own.", "radio"
            )
        has_noise = self.bandwidth_mhz is not None and self.noise_figure_db is not None
        for step in self.modulations:
            if step.threshold_dbm is None and (step.cn_db is None or not has_noise):
                raise InputError(
                    f"The modulation {step.name!r} has no threshold. Give threshold_dbm, or cn_db "
                    "with the radio's bandwidth_mhz and noise_figure_db.",
                    "radio",
                )
        if self.modulation is not None and self.step(self.modulation) is None:
            remedy = f"Use one of: {', '.join(names)}." if names else "Choose one with --radio."
            raise InputError(
                f"The radio has no modulation {self.modulation!r}."
                f"{suggestion(self.modulation, names)} {remedy}",
                "modulation",
            )

    def step(self, name: str) -> Modulation | None:
        """The modulation of that name."""
        wanted = same_name(name)
        return next((step for step in self.modulations if same_name(step.name) == wanted), None)

    @property
    def band_ghz(self) -> tuple[float, float]:
        return self.min_ghz or 0.03, self.max_ghz or 300.0

    @property
    def reference(self) -> Modulation | None:
        """The modulation that the budget is for."""
        if self.modulation is not None:
            return self.step(self.modulation)
        return self.modulations[0] if self.modulations else None
