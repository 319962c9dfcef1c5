import numpy as np
import pytest
from geographiclib.geodesic import Geodesic as Oracle

from pathprofile.geodesy import Geodesic

ORACLE = Oracle.WGS84


def seeded_lines():
    rng = np.random.default_rng(4)
    starts = [
        *rng.uniform((-80, -180, 0, 100), (80, 180, 360, 200e3), (40, 4)),
        (-16.5, 179.9, 95, 60e3),
    ]
    for lat, lon, azimuth, length_m in starts:
        line = ORACLE.DirectLine(lat, lon, azimuth, length_m)
        end = line.Position(length_m)
        yield line, end, Geodesic(lat, lon, end["lat2"], end["lon2"])


def test_length_azimuths_and_points_match_geographiclib():
    for line, end, path in seeded_lines():
        assert path.length_m == pytest.approx(end["s12"], abs=1e-6)
        assert path.azimuth_a_deg == pytest.approx(end["azi1"] % 360, abs=1e-6)
        assert path.azimuth_b_deg == pytest.approx((end["azi2"] + 180) % 360, abs=1e-6)
        for at_m in np.linspace(0, path.length_m, 23):
            exact, (lat, lon) = line.Position(at_m), path.point(at_m)
            assert abs(lon) <= 180
            # Nodes are spaced for 2 mm sideways; the spacing along the path adds about as much.
            assert ORACLE.Inverse(exact["lat2"], exact["lon2"], lat, lon)["s12"] < 0.005


def test_places_beside_the_path_and_back():
    for line, _, path in seeded_lines():
        at_m = 0.4 * path.length_m
        foot = line.Position(at_m)
        exact = ORACLE.Direct(foot["lat2"], foot["lon2"], foot["azi2"] + 90, 20)
        lat, lon = path.beside(at_m, 20)
        # 5 cm: the heading is interpolated, which shows on 200 km paths near the poles.
        assert ORACLE.Inverse(exact["lat2"], exact["lon2"], float(lat), float(lon))["s12"] < 0.05
        along, right = path.offsets_m(np.array([exact["lat2"]]), np.array([exact["lon2"]]))
        assert (along[0], right[0]) == pytest.approx((at_m, 20), abs=0.01)
