import json
from pathlib import Path

import pytest

from tests.ground import GEOD, write_hgt

METRES = GEOD.inv(10.5, 0.2, 10.5, 0.7)[2]


@pytest.fixture
def ducts(run, tmp_path):
    """55 km of sea."""

    def ducts(height, *more):
        status, out, err = run(
            "ducts", "-a", "0.2,10.5", "-b", "0.7,10.5", "--height", height, "--freq", 7,
            "--dem", write_hgt(tmp_path, heights=0), "--offline", "--json", *more,
        )  # fmt: skip
        assert status == 0, err
        return json.loads(out)

    return ducts


def test_k_from_a_gradient_needs_no_link(run):
    assert "k = 2, normal refraction" in run("ducts", "--gradient", "-78.5")[1]


def test_uniform_air_gives_one_ray_at_the_usual_angle(ducts):
    [angle] = ducts("100/150", "--gradient", "0")["launch_angles_mrad"]
    assert angle == pytest.approx(1000 * (50 / METRES - METRES / 2 / 6_371_000), abs=0.002)
    assert ducts(30, "--gradient", "-39")["launch_angles_mrad"] == []  # Beyond the horizon.
    assert len(ducts(30, "--gradient", "-150")["launch_angles_mrad"]) == 1


def test_an_elevated_duct_makes_multipath(ducts):
    Path("air.csv").write_text("height_m,M\n0,300\n400,347\n450,327\n900,380\n")
    found = ducts(380, "--refractivity", "air.csv", "--plot", "rays.png")
    assert [duct["kind"] for duct in found["ducts"]] == ["elevated"]
    assert found["a_in_duct"] is found["b_in_duct"] is True
    assert len(found["launch_angles_mrad"]) > 1
    assert Path("rays.png").read_bytes().startswith(b"\x89PNG")


def test_a_radio_hole_has_no_ray(ducts):
    Path("air.csv").write_text("height_m,M\n0,350\n110,315\n600,373\n")
    found = ducts("100/130", "--refractivity", "air.csv")
    assert (found["a_in_duct"], found["b_in_duct"]) == (True, False)
    assert found["launch_angles_mrad"] == []


@pytest.mark.parametrize(
    ("words", "text"),
    [((), "--refractivity FILE"), (("--gradient", "x"), "not a number"),
     (("--gradient", "0", "--plot", "p.png"), "two sites")],
)  # fmt: skip
def test_bad_input(run, words, text):
    status, _, err = run("ducts", *words)
    assert status == 2
    assert text in err


def test_link_lists_the_ducts_and_warns_of_an_antenna_in_one(run, tmp_path):
    # M is 340 at the sea, falls to 330 at 50 m and then rises: a surface duct 50 m deep.
    (tmp_path / "air.csv").write_text("height_m,M\n0,340\n50,330\n500,390\n")
    link = ["link", "-a", "-20.5,90.5", "-b", "-20.6,90.5", "--height", "30/80", "--freq", 7]
    link += ["--offline", "--refractivity", tmp_path / "air.csv"]
    refraction = json.loads(run(*link, "--json")[1])["refraction"]
    assert [(d["kind"], d["base_m"], d["top_m"]) for d in refraction["ducts"]] == [
        ("surface", 0, 50)
    ]
    assert (refraction["a_in_duct"], refraction["b_in_duct"]) == (True, False)
    _, out, err = run(*link)
    assert "Surface duct" in out
    assert "antenna at A is inside a duct" in err
