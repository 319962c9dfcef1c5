"""The maps and the sound parts of itur's P.530, with itur itself run in a process of its own."""

import json
import subprocess
import sys

import numpy as np
import pytest

from pathprofile.analysis.prediction import maps
from pathprofile.propagation import multipath, rain
from pathprofile.propagation.gases import gas_db_per_km

pytestmark = pytest.mark.skipif(not maps.installed(), reason="needs the extra `climate`")

ORACLE = """
import json, sys, warnings
import numpy as np
warnings.simplefilter("ignore")
from itur.models import itu453, itu530, itu676, itu836, itu837, itu1510
roughness = vars(itu530)["__model"].instance.s_a
rows = []
for lat, lon, f, km, height, percent in json.load(sys.stdin):
    values = [
        itu837.rainfall_rate(lat, lon, 0.01).value,
        itu453.DN65(lat, lon, 1).value,
        roughness(np.array([lat]), np.array([lon % 360])),
        itu1510.surface_mean_temperature(lat, lon).value - 273.15,
        itu836.surface_water_vapour_density(lat, lon, 50, height / 1000).value,
        itu530.rain_attenuation(lat, lon, km, f, 0, percent, tau=90, R001=60).value,
        itu530.multipath_loss_for_A(lat, lon, height, height + 50, km, f, 40).value,
        itu676.gamma_exact(f, 900, 20, 300).value,
    ]
    rows.append([float(np.ravel(value)[0]) for value in values])
print(json.dumps(rows))
"""


def test_against_itur():
    low, high = (-65, -180, 10, 2, 0, 0.001), (70, 180, 45, 60, 2000, 1)
    cases = np.random.default_rng(3).uniform(low, high, (30, 6))
    cases[:4, :2] = (-7.2, 110.3), (0.1, 179.99), (51.4, -0.01), (-16.7, -179.9)
    done = subprocess.run(
        [sys.executable, "-c", ORACLE],
        input=json.dumps(cases.tolist()), capture_output=True, text=True, check=True,
    )  # fmt: skip
    for case, expected in zip(cases.tolist(), json.loads(done.stdout), strict=True):
        lat, lon, f, km, height, percent = case
        dn1, roughness_m = maps.dn1(lat, lon), maps.area_roughness_m(lat, lon)
        found = [
            maps.rain_rate_mm_h(lat, lon),
            dn1,
            roughness_m,
            maps.temperature_c(lat, lon) + 273.15,
            maps.vapour_g_m3(lat, lon, height),
            rain.rain_loss_db(rain.path_rain(f, km, 60, "V").loss_001_db, f, percent),
            multipath.occurrence_17_pct(f, km, height, height + 50, dn1, roughness_m) / 1e4,
            sum(gas_db_per_km(f, 900, 26.85, 20)),
        ]
        expected[3] += 273.15
        assert found == pytest.approx(expected, rel=1e-5), case  # The maps are kept as float32.


@pytest.mark.parametrize(
    ("name", "look_up"),
    [
        ("837-7_rainfall_rate_R001", lambda lat, lon, _: maps.rain_rate_mm_h(lat, lon)),
        ("1510-1_temperature", lambda lat, lon: maps.temperature_c(lat, lon) + 273.15),
    ],
)
def test_against_itu_validation(shared, name, look_up):
    file = shared / f"reference/itu-sg3/ITURP{name}.csv"
    rows = np.loadtxt(file, delimiter=",", skiprows=2, encoding="latin-1")
    assert [look_up(*row[:-1]) for row in rows] == pytest.approx(rows[:, -1], rel=1e-5)


def test_the_poles_and_the_date_line():
    for lat, lon in (90, 180), (-90, -180), (0, -1e-17):
        assert maps.rain_rate_mm_h(lat, lon) >= 0
        assert maps.dn1(lat, lon) < 0
        assert (maps.vapour_g_m3(lat, lon, 100) or 0) >= 0


def test_a_damaged_or_unwritable_cache_changes_nothing(tmp_path, monkeypatch):
    def fresh(folder):
        monkeypatch.setenv("PATHPROFILE_CACHE", str(folder))
        maps._grid.cache_clear()
        return maps.dn1(-7.2, 110.3)

    first = fresh(tmp_path)
    assert first == pytest.approx(-149, abs=0.5)
    [kept] = tmp_path.rglob("*.npy")
    kept.write_bytes(kept.read_bytes()[:5000])
    assert fresh(tmp_path) == first
    assert kept.stat().st_size > 5000
    assert fresh(kept) == first  # A file where the folder should be.
