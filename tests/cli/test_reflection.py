import json
import math
from pathlib import Path

import numpy as np
import pytest

from tests.ground import GEOD, write_hgt

ROWS = np.arange(1201)[:, None]
KM = GEOD.inv(10.5, 0.4, 10.5, 0.5)[2] / 1000


@pytest.fixture
def reflections(run, tmp_path):
    """An 11 km hop from row 720 north to row 600."""

    def reflections(heights, *more):
        status, out, err = run(
            "reflection", "-a", "0.4,10.5", "-b", "0.5,10.5", "--height", "30/90", "--freq", 7,
            "--dem", write_hgt(tmp_path, heights=heights), "--offline", "--json", *more,
        )  # fmt: skip
        assert status == 0, err
        return json.loads(out)["reflections"]

    return reflections


@pytest.mark.parametrize(
    ("heights", "surface"),
    [(0, "water"), (200, "land"), (ROWS, "land")],
    ids=["sea", "plain", "slope"],
)
def test_a_plane_on_a_flat_earth_follows_the_image_rule(reflections, heights, surface):
    [found] = reflections(heights, "--k", "inf", "--polarization", "H")
    assert found["at_km"] == pytest.approx(KM * 30 / 120, abs=0.001)
    assert (found["surface"], found["shielded"]) == (surface, False)
    assert found["strength"] > 0.99
    assert found["delay_ns"] == pytest.approx(2 * 30 * 90 / (1000 * KM) / 0.299792458, rel=1e-3)
    assert found["spacing_a_m"] == pytest.approx(299.792458 / 7 * KM / (4 * 90), rel=1e-3)
    assert found["worst_level_db"] < -15 < -3 < found["a"]["worst_level_db"]


def test_vertical_polarisation_and_big_dishes_weaken_a_sea_reflection(reflections):
    options = ("--polarization", "H"), (), ("--dish", "3")
    horizontal, vertical, narrow = (reflections(0, *each)[0]["strength"] for each in options)
    assert horizontal > vertical > 2 * narrow


def test_an_island_shields_the_point(reflections):
    [open_sea], (behind, *_) = reflections(0), reflections(np.where(abs(ROWS - 660) < 2, 42, 0))
    assert behind["at_km"] == pytest.approx(open_sea["at_km"])
    assert behind["shielded"]
    assert behind["strength"] < open_sea["strength"] / 2  # At least a knife edge at grazing.


def test_rough_ground_scatters_and_no_plot_is_written(reflections):
    assert reflections(200 + 8 * (ROWS % 2) + 6 * (ROWS % 3), "--plot", "r.png") == []
    assert not Path("r.png").exists()


def test_across_the_bay_of_nice(run, shared):
    status, out, _ = run(
        "reflection", "-a", "43.5640,7.1327", "-b", "43.6775,7.3290", "--height", 30, "--freq", 7,
        "--dem", shared / "terrain/srtm3/N43E007.hgt.zip", "--offline", "--json", "--kml", "r.kml",
    )  # fmt: skip
    [found] = json.loads(out)["reflections"]
    assert (status, found["surface"], found["height_m"], found["shielded"]) == (
        0,
        "water",
        0,
        False,
    )
    assert math.isclose(found["at_km"], 10.5, abs_tol=0.5)  # The antennas are about equally high.
    assert f"{found['lon']:.5f}"[:-1] in Path("r.kml").read_text(encoding="utf-8")


def test_table_and_plot(run, tmp_path):
    status, out, _ = run(
        "reflection", "-a", "0.4,10.5", "-b", "0.6,10.5", "--height", 25, "--freq", 7, "--offline",
        "--dem", write_hgt(tmp_path, heights=0), "--name", "$a^$/<b>", "--plot", "r.svg",
    )  # fmt: skip
    assert status == 0
    assert "Best diversity spacing" in out
    assert "Direct ray has less than 0.6 F1" in Path("r.svg").read_text(encoding="utf-8")
