"""Warnings about a prediction's results, as against its inputs."""

from collections.abc import Iterator

from pathprofile.analysis.prediction.answer import ModulationResult, Target
from pathprofile.analysis.prediction.ground import Diffraction
from pathprofile.analysis.prediction.outage import Availability
from pathprofile.analysis.prediction.reflections import Reflection
from pathprofile.messages import Message
from pathprofile.model.link import Link
from pathprofile.model.radio import same_name
from pathprofile.propagation.multipath import DEEP_FADE_DB

_NOTABLE_DB = 1.0
_NOTABLE_FADE_DB = 6.0


def about_diffraction(diffraction: Diffraction | None) -> Iterator[Message]:
    if diffraction is None:
        yield Message(
            "With ground missing the diffraction loss is unknown, so no received level, fade "
            "margin or availability is given."
        )
    elif diffraction.median.loss_db >= _NOTABLE_DB:
        yield Message(
            "The levels include {db:.1f} dB of diffraction loss. It is an estimate, and the "
            "multipath methods assume a clear path.",
            db=diffraction.median.loss_db,
        )


def about_availability(found: Availability, diffraction: Diffraction) -> Iterator[Message]:
    worse, fading = found.worse, found.fading
    if worse.flat_margin_db <= 0:
        yield Message(
            "The link does not work: the received level is {db:.1f} dB short of the threshold.",
            db=abs(worse.flat_margin_db),
        )
        return
    if diffraction.low.loss_db - diffraction.median.loss_db >= worse.flat_margin_db:
        yield Message(
            "At k = {k:.2f} the diffraction loss of {db:.1f} dB uses up the fade margin. "
            "The availability does not include this outage; raise the antennas.",
            k=diffraction.low.k,
            db=diffraction.low.loss_db,
        )
    if fading.method != "p530" and worse.effective_margin_db < DEEP_FADE_DB:
        yield Message(
            "Vigants' formula holds for fade margins of 20 dB or more; this link has {db:.1f} dB.",
            db=worse.effective_margin_db,
        )
    if fading.rain is None:
        yield Message(
            "Rain is not included in the availability, though above 10 GHz it usually decides it. "
            "Give --rain-rate or --rain-zone, or install the extra `climate`."
        )
    elif worse.rain_range == "below":
        yield Message(
            "Rain outage is below 0.001 %. P.530 holds for 0.001 to 1 %, so the figure in the "
            "total is extrapolated."
        )
    elif worse.rain_range == "above":
        yield Message(
            "Rain outage is above 1 %. P.530 holds for 0.001 to 1 %, so the figure in the total "
            "is extrapolated."
        )


def about_modulations(
    link: Link, steps: tuple[ModulationResult, ...], found: Availability
) -> Iterator[Message]:
    a, b = (site.radio.reference if site.radio else None for site in (link.a, link.b))
    if a and b and same_name(a.name) != same_name(b.name):
        yield Message(
            "The budget pairs {a} with {b}, which are different modulations. Choose one that both "
            "radios have with --modulation.",
            a=a.name,
            b=b.name,
        )
    rough = [each.name for each in steps if each.flat_margin_db > 0 and each.annual_pct < 99]
    if rough and found.fading.rain:
        yield Message(
            "The availability of {names} is under 99 %, where P.530's rain outage is extrapolated.",
            names=", ".join(rough),
        )


def about_target(target: Target | None, found: Availability) -> Iterator[Message]:
    least_pct = found.worse.annual_bounds_pct[0]
    if target and target.met and round(least_pct, 6) < target.target_pct:
        yield Message(
            "The target is met only by extrapolating rain; without that, {percent:.5f} % is "
            "assured.",
            percent=least_pct,
        )


def about_reflections(reflections: tuple[Reflection, ...]) -> Iterator[Message]:
    if reflections and reflections[0].deepest_fade_db >= _NOTABLE_FADE_DB:
        yield Message(
            "A reflection at {km:.2f} km can fade the signal by up to {db:.0f} dB, which the "
            "availability does not include. `pathprofile reflection` shows what helps.",
            km=reflections[0].at_km,
            db=reflections[0].deepest_fade_db,
        )
