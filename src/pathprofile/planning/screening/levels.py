"""Compiled: delta-Bullington diffraction at every step along a ray.

It is `propagation.diffraction.delta_bullington`, with each maximum over the path kept up as the
path grows: the horizons lie on the upper convex hull of the points so far.
"""

import math

from pathprofile.arrays import Floats, Ints, Singles
from pathprofile.planning.screening.compiled import kernel, small_step, step
from pathprofile.planning.screening.rays import AT, BARE, TOP, WATER
from pathprofile.propagation import diffraction, reflection
from pathprofile.propagation.diffraction import knife_edge_db, spherical_db
from pathprofile.propagation.geometry import earth_bulge_m, wavelength_m

for _function in (
    knife_edge_db,
    spherical_db,
    wavelength_m,
    diffraction._first_term_db,
    reflection.specular_share,
    reflection._curvature,
):
    step(_function)

# A knife edge this share of F1 under the ray costs nothing: ν is -0.78.
FREE_F1 = 0.78 / math.sqrt(2)
_LEAST_HEIGHT_M = 0.01


@small_step
def _push(hull: Floats, size: int, x: float, y: float) -> int:
    while size > 1:
        x0, y0 = hull[0, size - 2], hull[1, size - 2]
        if (hull[1, size - 1] - y0) * (x - x0) > (y - y0) * (hull[0, size - 1] - x0):
            break
        size -= 1
    hull[0, size], hull[1, size] = x, y
    return size + 1


@small_step
def _slope_back(hull: Floats, size: int, x: float, y: float) -> float:
    """The steepest rise to the hull, looking back from a point beyond it."""
    low, high = 0, size - 1
    while low < high:
        i = (low + high) // 2
        if (hull[1, i + 1] - y) * (x - hull[0, i]) > (hull[1, i] - y) * (x - hull[0, i + 1]):
            low = i + 1
        else:
            high = i
    return float((hull[1, low] - y) / (x - hull[0, low]))


@small_step
def _highest_over(hull: Floats, size: int, a_m: float, slope: float) -> float:
    low, high = 0, size - 1
    while low < high:
        i = (low + high) // 2
        if hull[1, i + 1] - hull[1, i] > slope * (hull[0, i + 1] - hull[0, i]):
            low = i + 1
        else:
            high = i
    return float(hull[1, low] - a_m - slope * hull[0, low])


@small_step
def _bullington_db(nu: float, length_m: float) -> float:
    edge_db = knife_edge_db(nu)
    return edge_db + (1 - math.exp(-edge_db / 6)) * (10 + 0.02 * length_m / 1000)


@step
def _smooth_nu(h1: float, h2: float, length_m: float, curve: float) -> float:
    """Bullington's ν over a smooth earth, before its scale."""
    slope = (h2 - h1) / length_m
    # Each horizon is where a ray from that end touches the surface.
    x1 = min(math.sqrt(h1 / max(curve, 1e-30)), length_m)
    x2 = min(math.sqrt(h2 / max(curve, 1e-30)), length_m)
    from_a = curve * (length_m - x1) - h1 / x1 - slope
    from_b = curve * (length_m - x2) - h2 / x2 + slope
    if from_a > 0 and from_b > 0:
        return math.sqrt(from_a * from_b)
    low, high = 0.0, length_m
    for _ in range(20):  # The least clearance over √(d1 d2), by the sign of its derivative.
        x = (low + high) / 2
        q, q_rate = x * (length_m - x), length_m - 2 * x
        above = curve * q - h1 - slope * x
        low, high = (x, high) if 2 * q * (curve * q_rate - slope) > above * q_rate else (low, x)
    return above / math.sqrt(q)


@kernel
def diffract_ray(
    points: Floats,
    at_step: Ints,
    last: int,
    a_m: float,
    ground_a_m: float,
    far_agl_m: float,
    frequency_ghz: float,
    k: float,
    is_vertical: bool,
    hulls: Floats,
    free_m: Singles,
    loss_db: Singles,
) -> None:
    """Fill `loss_db` by step. `free_m` is the mast at each step that clears FREE_F1 at this k."""
    curve = earth_bulge_m(1.0, 2.0, k)
    curved, bare = hulls[:2], hulls[2:]
    curved_size = bare_size = i = 0
    curved_slope = bare_slope = -math.inf
    v1 = v2 = water_m = 0.0
    for j in range(1, last + 1):
        while i < at_step[j]:
            x, after = points[AT, i], points[AT, i + 1]
            h, next_h, span = points[BARE, i], points[BARE, i + 1], after - x
            y = points[TOP, i] - curve * x * x
            curved_size, bare_size = _push(curved, curved_size, x, y), _push(bare, bare_size, x, h)
            curved_slope, bare_slope = (
                max(curved_slope, (y - a_m) / x),
                max(bare_slope, (h - a_m) / x),
            )
            v1 += span * (h + next_h)
            v2 += span * (3 * (h + next_h) * x + (2 * next_h + h) * span)
            water_m += span * points[WATER, i]
            i += 1
        d, ground_b_m = points[AT, i], points[BARE, i]
        b_m = ground_b_m + far_agl_m
        slope, scale = (b_m - a_m) / d, math.sqrt(2 * d / wavelength_m(frequency_ghz))

        loss = 0.0
        if not free_m[j] <= far_agl_m:
            from_a = curved_slope + curve * d - slope
            if from_a > 0:
                back = _slope_back(curved, curved_size, d, b_m - curve * d * d)
                nu = math.sqrt(from_a * max(back - curve * d + slope, 0.0))
            else:
                least = math.inf
                for n in range(i):
                    x = points[AT, n]
                    under_m = a_m + slope * x - curve * x * (d - x) - points[TOP, n]
                    if under_m * under_m < least * x * (d - x):
                        least = under_m * under_m / (x * (d - x))
                nu = -math.sqrt(least)
            loss = _bullington_db(scale * nu, d)

        start_m, end_m = (2 * v1 * d - v2) / d**2, (v2 - v1 * d) / d**2
        if bare_slope > slope:
            highest_m = _highest_over(bare, bare_size, a_m, slope)
            from_a, from_b = bare_slope - slope, _slope_back(bare, bare_size, d, b_m) + slope
            start_m -= highest_m * from_a / (from_a + from_b)
            end_m -= highest_m * from_b / (from_a + from_b)
        h1 = max(a_m - min(start_m, ground_a_m, points[BARE, 0]), _LEAST_HEIGHT_M)
        h2 = max(b_m - min(end_m, ground_b_m), _LEAST_HEIGHT_M)
        wave = "V" if is_vertical else "H"
        sphere_db = spherical_db(frequency_ghz, d / 1000, (h1, h2), k, wave, water_m / d)
        if sphere_db > 0:
            loss += max(sphere_db - _bullington_db(scale * _smooth_nu(h1, h2, d, curve), d), 0.0)
        loss_db[j] = loss
    for j in range(last + 1, len(loss_db)):
        loss_db[j] = math.nan
    loss_db[0] = loss_db[1]
