import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import brentq

from pathprofile.propagation import reflection

HEIGHTS = st.floats(10, 500)


@given(HEIGHTS, HEIGHTS, st.floats(15, 60), st.floats(0.7, 10))
def test_against_rays_over_a_circle(h1, h2, km, k):
    ray = reflection.geometry(h1, h2, km, k)
    assume(ray and ray.grazing_mrad > 0.5)
    radius, d = 6_371_000 * k, 1000 * km

    def leg(height, arc):
        across = (radius + height) * math.sin(arc / radius)
        up = height - 2 * (radius + height) * math.sin(arc / radius / 2) ** 2
        return math.hypot(across, up), math.atan2(up, across)

    x = brentq(lambda x: leg(h1, x)[1] - leg(h2, d - x)[1], 0, d)
    chord = 2 * math.sqrt((radius + h1) * (radius + h2)) * math.sin(d / radius / 2)
    extra_m = leg(h1, x)[0] + leg(h2, d - x)[0] - math.hypot(chord, h1 - h2)
    # The formulas are for small angles: good to ψ² and h/R.
    assert 1000 * ray.at_km == pytest.approx(x, abs=1.0)
    assert ray.grazing_mrad == pytest.approx(1000 * leg(h1, x)[1], rel=0.002)
    assert ray.extra_path_m == pytest.approx(extra_m, rel=0.002)
    m, b = 250 * km**2 / (6371 * k * (h1 + h2)), 2 * x / d - 1
    itu = math.sqrt((1 - m * (1 + b * b)) / (1 + m * (1 - 3 * b * b)))
    assert ray.divergence == pytest.approx(itu, abs=0.001)


def test_flat_earth_and_beyond_the_horizon():
    assert reflection.geometry(10, 30, 20, math.inf).at_km == pytest.approx(5)
    assert reflection.geometry(15, 15, 40, 4 / 3) is None


def test_coefficient_at_grazing_and_at_brewsters_angle():
    for polarization in "HV":
        assert reflection.coefficient(7, 1e-6, polarization, reflection.WATER) == pytest.approx(-1)
    assert abs(reflection.coefficient(7, 250, "V", (16.0, 0.0))) < 1e-12  # tan ψ = 1/√ε


def test_null_spacing_against_a_sweep():
    heights = np.arange(80, 100, 0.002)
    levels = np.array(
        [reflection.level_db(-0.9, reflection.geometry(90, h, 20, 4 / 3)[3], 7) for h in heights]
    )
    nulls = heights[1:-1][(levels[1:-1] < levels[:-2]) & (levels[1:-1] < levels[2:])]
    far_m = reflection.geometry(90, nulls.mean(), 20, 4 / 3).tangent_m[0]
    assert np.diff(nulls).mean() == pytest.approx(
        reflection.null_spacing_m(7, 20, far_m), rel=0.002
    )
    assert (levels.min(), levels.max()) == pytest.approx((-20, 20 * math.log10(1.9)), abs=0.01)


def test_spacing_is_an_odd_half_that_fits_the_dish():
    assert [reflection.diversity_spacing_m(2, least) for least in (0, 1, 1.2, 3.1)] == [1, 1, 3, 5]
