from pathlib import Path

import pytest

from pathprofile.equipment.catalogue import built_in
from pathprofile.errors import InputError
from pathprofile.readers.catalogue import read_catalogue
from pathprofile.readers.source import Source

EXAMPLE = Path(__file__).parents[2] / "examples/catalogue.toml"
DISH = 'format = 1\n[[antenna]]\nmodel = "X"\n'
STEP = 'format = 1\n[[radio]]\nmodel = "R"\n[[radio.modulations]]\nname = "QPSK"\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_notepad_saves_it(encoding):
    data = EXAMPLE.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding)
    found = read_catalogue(Source("mine.toml", data))
    assert found == read_catalogue(EXAMPLE)
    assert found.radio("example ex7 28").step("64 qam").signature.non_minimum_depth_db == 23


def test_an_entry_hides_the_built_in_one():
    text = DISH.replace("X", "a15s06hac") + "gain_dbi = 37"
    merged = read_catalogue(Source("mine.toml", text.encode())).over(built_in())
    assert merged.antenna("A15S06HAC").gain_dbi == 37
    assert merged.antenna("52431113").gain_dbi == 46.2
    assert len(merged.antennas) == len(built_in().antennas)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "format = 1"),
        ("format = 2", "Upgrade"),
        ("format = 1\n[antenna]", r"\[\[antenna\]\]"),
        ("format = 1\nantenna = [1]", "must be a table"),
        (DISH, "gain_dbi or diameter_m"),
        (DISH + "gain_db = 3", r"antenna 1 \(X\).*Did you mean 'gain_dbi'"),
        (DISH + "gain_dbi = 36,8", "line 4"),
        (DISH + "gain_dbi = nan", "must be a number"),
        (DISH + "gain_dbi = true", "must be a number"),
        (DISH + 'gain_dbi = "36"', "without quotes"),
        (DISH + 'gain_dbi = 3\n[[antenna]]\nmodel = "x"\ngain_dbi = 4', "listed twice"),
        (STEP + "power_dbm = 20", "lacks capacity_mbps"),
        (STEP + "power_dbm = 20\ncapacity_mbps = 10\ncn_db = 9", "no threshold"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(InputError, match=f"mine.toml.*{message}"):
        read_catalogue(Source("mine.toml", text.encode()))
