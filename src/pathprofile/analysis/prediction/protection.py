"""Diversity at each end, and the cross-polar figures of a dual-polar hop."""

from typing import NamedTuple

from pathprofile.analysis.prediction.budget import Levels, Terminal
from pathprofile.analysis.prediction.fading import Fading
from pathprofile.analysis.prediction.ground import Ground
from pathprofile.analysis.prediction.notes import FREQUENCY, LENGTH, Notes
from pathprofile.analysis.prediction.outage import CrossPolar, Receiver
from pathprofile.clearance import Clearance, check_clearance
from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.criteria import Rule, Verdict
from pathprofile.model.link import Link
from pathprofile.propagation import crosspolar, diversity

DIVERSITY_F1 = 0.6
ANTENNA_XPD_DB = 30.0

_SPACING = Message("an antenna spacing")
_CHANNEL_SPACING = Message("a channel spacing")


class LowerAntenna(NamedTuple):
    """A space diversity antenna, checked against the far main antenna at 0.6 F1."""

    spacing_m: float
    antenna_agl_m: float
    verdict: Verdict
    min_f1: float | None
    diffraction_db: float | None


def lower_antenna(
    link: Link, end: int, ground: Ground | None, clearance: Clearance, notes: Notes
) -> LowerAntenna | None:
    site, name = (link.a, link.b)[end], link.end_names[end]
    if site.antenna is None or (spacing_m := site.antenna.diversity_spacing_m) is None:
        return None
    if spacing_m >= site.antenna_agl_m:
        raise InputError(
            f"The diversity spacing at {name} is {spacing_m:g} m, but it must be less than the "
            f"main antenna's height of {site.antenna_agl_m:g} m. Reduce it, or raise the antenna.",
            "diversity-spacing",
        )
    low_m = site.antenna_agl_m - spacing_m
    heights_m = (link.a.antenna_agl_m, low_m) if end else (low_m, link.b.antenna_agl_m)
    rules = (Rule(clearance.k, DIVERSITY_F1),)
    check = check_clearance(link, clearance.search.profile, heights_m, rules)
    if check.verdict is not Verdict.CLEAR:
        notes.warnings.append(
            Message(
                "The diversity antenna at {site}, {metres:g} m above the ground, is {verdict} "
                "against its rule of 0.6 F1.",
                site=name,
                metres=low_m,
                verdict=_VERDICTS[check.verdict],
            )
        )
    loss_db = ground.losses(link, check, check.k)[0].loss_db if ground else None
    return LowerAntenna(spacing_m, low_m, check.verdict, check.min_f1, loss_db)


_VERDICTS = {
    Verdict.OBSTRUCTED: Message("obstructed"),
    Verdict.MARGINAL: Message("marginal"),
    Verdict.UNKNOWN: Message("unknown"),
}


def space_coefficient(
    fading: Fading, end: Terminal, lower: LowerAntenna | None, main_loss_db: float, notes: Notes
) -> float:
    """A lower antenna's smaller gain and greater diffraction both count against it."""
    if lower is None or end.site.antenna is None or end.gain_dbi is None:
        return 0.0
    f, km, spacing_m = fading.frequency_ghz, fading.distance_km, lower.spacing_m
    lower_dbi = end.site.antenna.diversity_gain_dbi
    imbalance_db = (lower.diffraction_db or 0.0) - main_loss_db
    imbalance_db += 0.0 if lower_dbi is None else end.gain_dbi - lower_dbi
    if fading.method != "p530":
        notes.methods.append(
            Message("Space diversity: Vigants, with an improvement of 200 at most.")
        )
        notes.check_range("Vigants space diversity", _SPACING, spacing_m, 0, 15, "m")
        return diversity.space_vigants(f, km, spacing_m, imbalance_db)
    notes.methods.append(Message("Space diversity: ITU-R P.530-17 sections 6.2.4 and 6.2.5."))
    notes.check_range("P.530 space diversity", _SPACING, spacing_m, 3, 23, "m")
    notes.check_range("P.530 space diversity", FREQUENCY, f, 2, 11, "GHz")
    notes.check_range("P.530 space diversity", LENGTH, km, 43, 240, "km")
    return diversity.space_p530(f, km, spacing_m, fading.occurrence_pct, imbalance_db)


def frequency_coefficient(link: Link, fading: Fading, notes: Notes) -> float:
    if (spacing_mhz := link.design.frequency_spacing_mhz) is None:
        return 0.0
    f, km = fading.frequency_ghz, fading.distance_km
    notes.methods.append(Message("Frequency diversity: ITU-R P.530-17 section 6.2.5."))
    name, most_mhz = "P.530 frequency diversity", 1000 * min(0.05 * f, diversity.MAX_SPACING_GHZ)
    notes.check_range(name, FREQUENCY, f, 2, 11, "GHz")
    notes.check_range(name, LENGTH, km, 30, 70, "km")
    notes.check_range(name, _CHANNEL_SPACING, spacing_mhz, 0, most_mhz, "MHz")
    return diversity.frequency(f, km, spacing_mhz / 1000)


def antenna_xpd_db(link: Link, fading: Fading, notes: Notes) -> float | None:
    """The worse antenna's cross-polar discrimination; None on a hop with one polarisation."""
    sites = link.a, link.b
    if not link.design.dual_polar:
        return None
    notes.methods.append(Message("Cross-polar outage: ITU-R P.530-17 sections 4.1 and 4.2.2."))
    if fading.rain:
        band = crosspolar.RAIN_MIN_GHZ, crosspolar.RAIN_MAX_GHZ
        notes.check_range("P.530 rain XPD", FREQUENCY, link.frequency_ghz, *band, "GHz")
    listed = [site.antenna.xpd_db if site.antenna else None for site in sites]
    if None in listed:
        notes.assumptions.append(Message("Antenna XPD of {db:g} dB.", db=ANTENNA_XPD_DB))
    return min(ANTENNA_XPD_DB if xpd_db is None else xpd_db for xpd_db in listed)


def receiver(end: Terminal, figures: Levels, coefficient: float, xpd_db: float | None) -> Receiver:
    """A receiver at one modulation. The C/I that it needs is taken as its C/N."""
    cross = None
    if xpd_db is not None and end.site.radio and figures.threshold_dbm is not None:
        if figures.cn_db is None:
            raise InputError(
                "A dual-polar hop needs the C/N of the receiver, and none is known. "
                "Give --cn, or a --radio from the catalogue.",
                "cn",
            )
        cross = CrossPolar(xpd_db, figures.cn_db, end.site.radio.xpif_db or 0.0)
    return Receiver(figures.dispersive_margin_db, figures.signature, coefficient, cross)
