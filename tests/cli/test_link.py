import csv
import json
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.ground import write_hgt

KEYS = {
    "a": "name lat lon ground_m antenna_m azimuth_deg elevation_deg",
    "clearance": "k line_of_sight min_f1 at_km lat lon clearance_m fresnel_radius_m",
    "budget": "fsl_db gas_db diffraction_db a_to_b b_to_a",
    "availability": "method multipath_outage_pct rain_001_db rain_outage_pct annual_pct",
}
RADIO = {
    "--power": "1W",
    "--gain": "36.8",
    "--threshold": "-75",
    "--rain-zone": "P",
    "--availability": "vigants",
}


@pytest.fixture
def arguments(tmp_path):
    heights = np.full((1201, 1201), 100)
    heights[599:602] = -32768  # A void along 0.5 N.
    base = {"-a": "0.2,10.5", "-b": "0.3,10.5", "--height": "40", "--freq": "15"}
    base["--dem"] = str(write_hgt(tmp_path, heights=heights))
    return lambda changes=None: [
        "link",
        *(w for pair in (base | (changes or {})).items() for w in pair),
    ]


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    "changes, verdict",
    [
        ({}, "clear"),
        ({"--k": "inf"}, "clear"),
        ({"--height": "12"}, "marginal"),
        ({"--height": "0"}, "obstructed"),
        ({"--clutter": "60"}, "obstructed"),
        ({"-a": "0.45,10.5", "-b": "0.55,10.5"}, "unknown"),
        ({"-a": "0.5,10.5", "-b": "0.55,10.5"}, "unknown"),
        ({"-a": "0.5,10.5", "-b": "0.5,10.51"}, "unknown"),
        ({"-b": "0.20002,10.5"}, "clear"),
    ],
)
@pytest.mark.parametrize("radio", [{}, RADIO])
def test_every_output_for_every_verdict(run, arguments, changes, verdict, radio):
    status, out, _ = run(*arguments(changes | radio), "--json")
    result = strict_json(out)
    assert (status, result["verdict"], result["schema"]) == (0, verdict, 1)
    for group, keys in (KEYS | {"b": KEYS["a"]}).items():
        assert set(keys.split()) <= set(result[group])
    files = {"--plot": "p.svg", "--kml": "k.kml", "--csv": "c.csv"} if radio else {}
    status, out, _ = run(*arguments(changes | radio | files))
    assert (status, out.split()[0]) == (0, verdict.upper())
    assert " nan" not in out
    assert all(Path(name).stat().st_size for name in files.values())


def test_units_and_per_end_values(run, arguments):
    changes = {
        "--height": "100ft/45,5",
        "--freq": "23000MHz",
        "--k": "2/3",
        "-b": "0°18'00\"LU 10°30'BT",
    }
    result = strict_json(run(*arguments(changes), "--json")[1])
    assert (result["a"]["antenna_m"], result["b"]["antenna_m"]) == (pytest.approx(30.48), 45.5)
    assert (result["frequency_ghz"], result["clearance"]["k"], result["b"]["lat"]) == (
        23,
        2 / 3,
        0.3,
    )
    assert len(result["clearance"]["rules"]) == 1


def test_rules_of_ones_own(run, arguments):
    rules = strict_json(run(*arguments({"--rules": "1@4/3; 60%+3m@1"}), "--json")[1])["clearance"][
        "rules"
    ]
    assert [(r["k"], r["f1_fraction"], r["fixed_m"]) for r in rules] == [(4 / 3, 1, 0), (1, 0.6, 3)]
    point = rules[1]
    assert point["margin_m"] == pytest.approx(
        point["clearance_m"] - 0.6 * point["fresnel_radius_m"] - 3
    )


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"-a": "110.4,-7.5"}, ["110.4", "swapped"]),
        ({"-a": "0 75 00 N 10 30 00 E"}, ["75", "60"]),
        ({"-b": "0.2,10.5"}, ["same place", "0.200000"]),
        ({"-b": "nan,10.5"}, ["nan"]),
        ({"--height": "nan"}, ["--height", "'nan'"]),
        ({"--height": "30/-5"}, ["-5 m", "from 0"]),
        ({"--height": "30/"}, ["end B"]),
        ({"--height": "1/2/3"}, ["A/B"]),
        ({"--height": "30 GHz"}, ["GHz", "ft"]),
        ({"--freq": "15000"}, ["15000 GHz", "MHz"]),
        ({"--freq": "15,000MHz"}, ["ambiguous"]),
        ({"--k": "0"}, ["--k", "4/3"]),
        ({"--k": "4/0"}, ["--k", "zero"]),
        ({"--clearance": "60"}, ["60 F1", "60%"]),
        ({"-b": "6.2,10.5"}, ["663.5 km", "500 km"]),
        ({"-b": "0.2,11.1"}, ["N00E011", "--fetch"]),
        ({"--dem": "nowhere"}, ["nowhere", "does not exist"]),
        ({"--kml": "missing/link.kmz"}, ["missing", "does not exist"]),
        ({"--kml": "link.shp"}, [".kmz"]),
    ],
)
def test_bad_input_gets_one_message_and_leaves_no_file(run, arguments, changes, words):
    status, out, err = run(*arguments({"--plot": "link.png"} | changes))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert all(word in err for word in words), err
    assert not list(Path().iterdir())


def test_an_input_is_never_overwritten(run, arguments):
    Path("trees.csv").write_text("distance,height\n1,5\n")
    status, _, err = run(*arguments({"--obstacles": "trees.csv", "--csv": "./trees.csv"}))
    assert (status, "overwritten" in err) == (2, True)
    assert Path("trees.csv").read_text() == "distance,height\n1,5\n"


def test_the_profile_table_holds_the_least_clearance_and_leaves_voids_blank(run, arguments):
    changes = {"-a": "0.45,10.5", "-b": "0.6,10.5", "--csv": "p.csv"}
    result = strict_json(run(*arguments(changes), "--json")[1])
    rows = list(csv.DictReader(Path("p.csv").read_text().splitlines()))
    least = min(float(row["clearance_f1"]) for row in rows if row["clearance_f1"])
    assert least == pytest.approx(result["clearance"]["min_f1"], abs=5e-4)
    assert {row["ground_m"] for row in rows} == {"100.000", ""}


def test_filled_voids_show_in_every_output(run, arguments):
    files = {"--plot": "p.svg", "--kml": "k.kml", "--csv": "c.csv"}
    _, out, err = run(*arguments({"-a": "0.45,10.5", "-b": "0.55,10.5"} | files), "--fill-voids")
    for text in out, err, Path("p.svg").read_text("utf-8"), Path("k.kml").read_text("utf-8"):
        assert "interpolat" in text or "filled" in text.lower()
    assert "1" in {row["filled"] for row in csv.DictReader(Path("c.csv").read_text().splitlines())}


def test_json_over_hgt_loads_no_heavy_library(arguments):
    script = (
        "import sys; from pathprofile.cli.main import main; "
        "main(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments(), "--json"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert strict_json(done.stdout)["verdict"] == "clear"
    heavy = {
        "itur",
        "matplotlib",
        "numba",
        "pydantic",
        "rasterio",
        "rich",
        "scipy",
        "shapely",
        "urllib3",
    }
    assert not heavy & set(done.stderr.split())


def test_the_demo_prints_commands_that_give_the_known_figures(run):
    status, out, _ = run("demo", "--out", "my demo")
    commands = [line for line in out.splitlines() if line.startswith("pathprofile link")]
    assert status == 0
    for line, verdict, min_f1 in zip(commands, ("clear", "obstructed"), (4.97, -2.46), strict=True):
        words = shlex.split(line)[1:]
        assert Path(words[words.index("--plot") + 1]).read_bytes().startswith(b"\x89PNG")
        result = strict_json(run(*words[: words.index("--plot")], "--json")[1])
        assert result["verdict"] == verdict
        assert result["clearance"]["min_f1"] == pytest.approx(min_f1, abs=0.005)
