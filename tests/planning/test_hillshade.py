import numpy as np
import pytest
from matplotlib.colors import LightSource

from pathprofile.planning.hillshade import DEGREE_M, light, relief


def test_against_matplotlib():
    lat, lon = 60 - np.arange(20) * 1e-5, np.arange(20) * 2e-5
    heights = np.random.default_rng(1).normal(0, 0.15, (20, 20))
    theirs = LightSource(315, 45).hillshade(heights, dx=DEGREE_M * 1e-5, dy=DEGREE_M * 1e-5)
    ours = light(heights, lat, lon)
    # matplotlib stretches its result to 0-1, and its cells do not narrow northward.
    assert (ours - ours.min()) / np.ptp(ours) == pytest.approx(theirs, abs=1e-4)


def test_a_void_stays_unknown_and_does_not_spread():
    heights = np.zeros((5, 5))
    heights[2, 2] = np.nan
    found = light(heights, -np.arange(5) * 1e-3, np.arange(5) * 1e-3)
    assert np.array_equal(np.isnan(found), np.isnan(heights))


def test_a_frame_across_the_antimeridian_is_narrow():
    frame = relief(None, [(-16.8, 179.95), (-16.8, -179.95)], 20, 10)
    assert frame.bounds[0] < 179.95 < frame.x(-179.95) < frame.bounds[2]
    assert frame.width_km < 20
