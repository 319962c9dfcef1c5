"""A result at every point of its profile's outline."""

import numpy as np

from pathprofile.analysis.result import Result
from pathprofile.arrays import Floats
from pathprofile.propagation.geometry import earth_bulge_m, fresnel_radius_m


def profile_columns(result: Result) -> dict[str, Floats]:
    """Columns by name, at the first rule's k; NaN where unknown. They hold the tightest point."""
    profile, clearance = result.profile, result.clearance
    if clearance.tightest:
        profile = profile.cut([clearance.tightest.at_km * 1000])
    points = profile.outline
    at_m = points.distance_m
    lat, lon = profile.path.points(at_m)
    radius_m = fresnel_radius_m(at_m, profile.length_m, result.link.frequency_ghz)
    clearance_m = clearance.ray_m(at_m) - points.ground_m - points.clutter_m
    return {
        "distance_km": at_m / 1000,
        "lat": lat,
        "lon": lon,
        "ground_m": points.ground_m,
        "clutter_m": points.clutter_m,
        "bulge_m": earth_bulge_m(at_m, profile.length_m, clearance.k),
        "ray_m": clearance.ray_m(at_m, k=np.inf),
        "fresnel_radius_m": radius_m,
        "clearance_m": clearance_m,
        "clearance_f1": clearance_m / np.where(radius_m > 1e-3, radius_m, np.nan),
        "allowance_m": points.allowance_m,
        "filled": points.filled.astype(float),
    }
