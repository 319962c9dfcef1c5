"""The stages of a prediction, in order."""

from dataclasses import dataclass

from pathprofile.analysis.prediction import answer, cautions, protection
from pathprofile.analysis.prediction.answer import ModulationResult, Target
from pathprofile.analysis.prediction.budget import Budget, link_budget
from pathprofile.analysis.prediction.fading import Fading, link_rain, path_fading
from pathprofile.analysis.prediction.ground import Diffraction, Ground, polarization
from pathprofile.analysis.prediction.notes import Notes
from pathprofile.analysis.prediction.outage import Availability, assess
from pathprofile.analysis.prediction.protection import LowerAntenna
from pathprofile.analysis.prediction.reflections import Reflection, find_reflections
from pathprofile.analysis.prediction.refraction import Refraction, refraction_at
from pathprofile.analysis.prediction.weather import Weather, weather_at
from pathprofile.clearance import Clearance
from pathprofile.messages import Message
from pathprofile.model.link import Link
from pathprofile.profile import Profile
from pathprofile.propagation.rain import Rain

_FSL_METHOD = Message("Free space loss: ITU-R P.525.")
_DIFFRACTION_METHOD = Message("Diffraction: delta-Bullington, ITU-R P.452-18 section 4.2.")
_REFLECTION_METHOD = Message("Reflection: ITU-R P.530-17 section 6.1.2, for calm water.")
_VERTICAL = Message("Vertical polarization.")
_NO_SELECTIVE = Message("No selective fading: no dispersive fade margin or signature is given.")
_SELECTIVE_METHOD = Message("Selective fading from the signature: ITU-R P.530-17 section 5.1.")


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """Levels and availability. Whatever lacks an input, equipment or ground, is None or empty."""

    polarization: str
    weather: Weather
    diffraction: Diffraction | None
    rain: Rain | None
    budget: Budget
    lower_antennas: tuple[LowerAntenna | None, LowerAntenna | None]
    availability: Availability | None
    modulations: tuple[ModulationResult, ...]
    mean_capacity_mbps: float | None
    target: Target | None
    reflections: tuple[Reflection, ...]
    refraction: Refraction
    warnings: tuple[Message, ...]
    assumptions: tuple[Message, ...]
    methods: tuple[Message, ...]


def _ground(profile: Profile, clearance: Clearance) -> Ground | None:
    return Ground(profile) if profile.is_complete and clearance.checks else None


def _weather(link: Link, clearance: Clearance, has_radio: bool, notes: Notes) -> Weather:
    middle_m = (clearance.antenna_a_asl_m + clearance.antenna_b_asl_m) / 2
    return weather_at(link, middle_m, has_radio, notes)


def fading_of(
    link: Link, profile: Profile, clearance: Clearance
) -> tuple[Fading | None, tuple[Message, ...]]:
    """The fading of a path, with or without a radio, and its warnings; None with ground missing."""
    if (ground := _ground(profile, clearance)) is None:
        return None, ()
    notes = Notes()
    weather = _weather(link, clearance, True, notes)
    rain = link_rain(link, clearance, weather, notes)
    return path_fading(link, ground, clearance, weather, rain, notes), tuple(notes.warnings)


def _availability(
    link: Link,
    budget: Budget,
    fading: Fading,
    lower: tuple[LowerAntenna | None, LowerAntenna | None],
    notes: Notes,
) -> Availability:
    shared = protection.frequency_coefficient(link, fading, notes)
    xpd_db, loss_db = protection.antenna_xpd_db(link, fading, notes), budget.diffraction_db or 0.0
    at_a, at_b = (
        protection.receiver(
            end,
            end.levels,
            shared + protection.space_coefficient(fading, end, below, loss_db, notes),
            xpd_db,
        )
        for end, below in zip((budget.a, budget.b), lower, strict=True)
    )
    for each in at_a, at_b:
        if each.dispersive_margin_db is None:
            if each.signature:
                notes.methods.append(_SELECTIVE_METHOD)
            else:
                notes.assumptions.append(_NO_SELECTIVE)
    margins_db = budget.a_to_b.flat_margin_db, budget.b_to_a.flat_margin_db
    return assess(fading, (at_b, at_a), margins_db)


def predict(link: Link, profile: Profile, clearance: Clearance) -> Prediction:
    """Everything that follows from a link's profile and clearance."""
    notes = Notes()
    notes.methods.append(_FSL_METHOD)
    has_radio = bool(link.a.radio or link.b.radio)
    ground = _ground(profile, clearance)
    diffraction = ground.diffraction(link, clearance) if ground else None
    if diffraction:
        notes.methods.append(_DIFFRACTION_METHOD)
    if has_radio:
        notes.warnings += cautions.about_diffraction(diffraction)
    if link.design.polarization is None:
        notes.assumptions.append(_VERTICAL)

    weather = _weather(link, clearance, has_radio, notes)
    rain = link_rain(link, clearance, weather, notes)
    loss_db = diffraction.median.loss_db if diffraction else None
    budget = link_budget(link, weather, loss_db, rain.loss_001_db if rain else 0.0, notes)
    lower = (
        protection.lower_antenna(link, 0, ground, clearance, notes),
        protection.lower_antenna(link, 1, ground, clearance, notes),
    )

    availability = target = None
    steps: tuple[ModulationResult, ...] = ()
    margins_db = budget.a_to_b.flat_margin_db, budget.b_to_a.flat_margin_db
    if ground and diffraction and margins_db != (None, None):
        fading = path_fading(link, ground, clearance, weather, rain, notes)
        availability = _availability(link, budget, fading, lower, notes)
        steps = answer.modulations(budget, availability)

        def annual_pct(other: Link) -> float:
            theirs = link_budget(other, weather, loss_db, 0.0, Notes())
            return _availability(other, theirs, fading, lower, Notes()).annual_pct

        target = answer.against_target(link, budget, availability, annual_pct)
        notes.warnings += cautions.about_modulations(link, steps, availability)
        notes.warnings += cautions.about_availability(availability, diffraction)
        notes.warnings += cautions.about_target(target, availability)
    elif link.design.target_pct is not None:
        notes.warnings.append(Message("The target cannot be checked without a fade margin."))

    reflections = find_reflections(link, ground, clearance) if ground else ()
    if reflections:
        notes.methods.append(_REFLECTION_METHOD)
        notes.warnings += cautions.about_reflections(reflections)
    beta0_pct = ground.beta0_pct(weather.lat) if ground else None
    refraction = refraction_at(link, profile, clearance, beta0_pct)
    notes.warnings += refraction.warnings
    return Prediction(
        polarization=polarization(link),
        weather=weather,
        diffraction=diffraction,
        rain=rain,
        budget=budget,
        lower_antennas=lower,
        availability=availability,
        modulations=steps,
        mean_capacity_mbps=answer.mean_capacity_mbps(steps),
        target=target,
        reflections=reflections,
        refraction=refraction,
        warnings=tuple(dict.fromkeys(notes.warnings)),
        assumptions=tuple(dict.fromkeys(notes.assumptions)),
        methods=tuple(dict.fromkeys(notes.methods)),
    )
