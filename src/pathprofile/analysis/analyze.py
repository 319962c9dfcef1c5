"""The stages, in order."""

import math

from pathprofile.analysis import notes
from pathprofile.analysis.prediction import predict
from pathprofile.analysis.result import End, Result
from pathprofile.clearance import Clearance, check_clearance
from pathprofile.clearance.side import check_sides
from pathprofile.model.link import Link
from pathprofile.profile import Profile, build_profile
from pathprofile.propagation.geometry import elevation_deg, radio_horizon_km
from pathprofile.terrain.terrain import Terrain


def analyze(link: Link, terrain: Terrain) -> Result:
    """Profile, clearance, budget and availability of one link."""
    return analyze_profile(link, build_profile(link, terrain), terrain)


def analyze_profile(link: Link, profile: Profile, terrain: Terrain) -> Result:
    """The same on a profile already built for the same two places and surroundings."""
    clearance = check_clearance(link, profile)
    side = check_sides(link, profile, clearance, terrain)
    prediction = predict(link, profile, clearance)
    warnings = (*profile.warnings, *notes.warnings(link, profile, clearance, side))
    a, b = (_end(link, profile, clearance, end) for end in (0, 1))
    return Result(link, a, b, profile, clearance, side, prediction, warnings + prediction.warnings)


def _end(link: Link, profile: Profile, clearance: Clearance, end: int) -> End:
    site = (link.a, link.b)[end]
    antennas_m = clearance.antenna_a_asl_m, clearance.antenna_b_asl_m
    own_m, other_m = antennas_m[end], antennas_m[1 - end]
    return End(
        name=link.end_names[end],
        lat=site.lat,
        lon=site.lon,
        ground_m=_finite((profile.ground_a_m, profile.ground_b_m)[end]),
        antenna_agl_m=site.antenna_agl_m,
        antenna_asl_m=_finite(own_m),
        azimuth_deg=(profile.path.azimuth_a_deg, profile.path.azimuth_b_deg)[end],
        elevation_deg=_finite(elevation_deg(own_m, other_m, profile.length_m, clearance.k)),
        radio_horizon_km=_finite(radio_horizon_km(site.antenna_agl_m, clearance.k)),
    )


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
