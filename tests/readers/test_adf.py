from pathlib import Path

import numpy as np
import pytest

from pathprofile.errors import InputError
from pathprofile.readers.adf import read_pattern
from pathprofile.readers.source import Source

TEXT = (Path(__file__).parents[2] / "examples/dish.adf").read_text()
OFF = np.array([0, 25, 180.0])


def read(text, encoding="utf-8"):
    return read_pattern(Source("dish.adf", text.encode(encoding)))


def one_cut(points, units="DBI/DBR"):
    lines = "\n".join(f"{angle},{level}," for angle, level in points)
    return read(f"GUNITS:,{units}\nMDGAIN:,30\nPATCUT:,H\nPOLARI:,V/V\n{lines}\n")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "utf-8"),
        (TEXT.replace("\n", ",\r\n"), "utf-16"),
        (TEXT.replace("-", "‐").replace("\n", " ! a remark\n\n"), "utf-8-sig"),
        (TEXT.replace(",", "\t").lower(), "cp1252"),
        (TEXT.replace(",", ";").replace(".", ","), "cp1252"),
    ],
)
def test_as_files_are_saved(text, encoding):
    pattern = read(text, encoding)
    assert (pattern.gain_dbi, pattern.band_ghz) == (36.8, (14.4, 15.35))
    assert list(pattern.levels_db(OFF, "V", crossed=False)) == [0, -36, -65]
    assert pattern.levels_db(np.array([1.2]), "V", crossed=False) == -3
    assert pattern.levels_db(OFF, "H", crossed=True)[0] == -30  # The other port stands in.


def test_the_worse_side_counts_however_the_angles_run():
    for points in (
        [(-179, -60), (-25, -20), (0, 0), (25, -40), (180, -60)],
        [(0, 0), (25, -40), (180, -60), (335, -20), (359, -0.8)],
        [(180, -60), (25, -20), (0, 0)],
    ):
        assert list(one_cut(points).levels_db(OFF, "V", crossed=False)) == [0, -20, -60]


def test_absolute_levels_and_gain_over_a_dipole():
    pattern = one_cut([(0, 32.15), (25, 12.15), (180, -7.85)], "DBD/DBI")
    assert pattern.gain_dbi == 32.15
    assert pattern.levels_db(OFF, "V", crossed=False) == pytest.approx([0, -20, -40])
    assert pattern.levels_db(OFF, "V", crossed=True) is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not an NSMA pattern"),
        (TEXT[: TEXT.index("40,-42\n100")], "NUMCUT says 2"),
        (TEXT.replace("\n10,-30", ""), "12 points, but NUPOIN says 13"),
        (TEXT.replace("\n10,-30", "\n10,low"), "line 26: 'low' is not a number"),
        (TEXT.replace("\n10,-30", "\n10,nan"), "not a number"),
        (TEXT.replace("\n10,-30", "\n50,-30"), "angles in order"),
        (TEXT.replace("DBR", "LIN"), "GUNITS"),
        (TEXT.replace("DBR", "DBI"), "peaks at -36.8 dB"),
        (TEXT.replace(",-", ","), "peaks at 65 dB"),
        (TEXT.replace("AZ", "EL"), "no co-polar azimuth cut"),
        (TEXT.replace("V/V", "RHC/RHC"), "polarization"),
        (TEXT.replace("180,-65", "120,-65"), "covers -120° to 120°"),
    ],
)
def test_bad_files_are_named(text, words):
    with pytest.raises(InputError, match=f"^dish.adf: .*{words}"):
        read(text)
