from datetime import date

import pytest

from pathprofile.planning.compass import magnetic_azimuth_deg


# NOAA's test values for WMM2025 at sea level, given to 0.01°. East declination lowers an azimuth.
@pytest.mark.parametrize(
    ("lat", "lon", "east"), [(80, 0, 1.28), (0, 120, -0.16), (-80, -120, 68.78)]
)
def test_against_noaa(lat, lon, east):
    found = magnetic_azimuth_deg(1.0, lat, lon, date(2025, 1, 1))
    assert found == pytest.approx((1.0 - east) % 360, abs=0.005)


def test_no_azimuth_without_a_model_or_at_the_magnetic_pole():
    assert magnetic_azimuth_deg(0, -7, 110, date(2099, 1, 1)) is None
    assert magnetic_azimuth_deg(0, -7, 110, date(1900, 1, 1)) is None
    assert magnetic_azimuth_deg(0, -63.9, 135.1, date(2025, 1, 1)) is None
