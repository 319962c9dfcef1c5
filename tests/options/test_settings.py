import re
from pathlib import Path

import pytest

from pathprofile.errors import InputError
from pathprofile.options.link import FREQ, HEIGHT, LINK_OPTIONS, K
from pathprofile.options.settings import load_settings
from pathprofile.options.terrain import DEM, OFFLINE, TERRAIN_OPTIONS


def test_values_and_relative_files(tmp_path):
    path = tmp_path / "other.toml"
    text = """version = 1
        freq = 7.125
        [defaults]
        height = [30, "100ft"]
        [criteria]
        k = "4/3"
        [terrain]
        dem = ["lidar.tif", "srtm"]
        offline = true"""
    path.write_text(text, encoding="utf-16")
    values = load_settings(path)
    assert [values.get(HEIGHT, 0), values.get(HEIGHT, 1)] == [30, 30.48]
    assert [values.get(FREQ), values.get(K), values.get(OFFLINE)] == [7.125, 4 / 3, True]
    assert values.get_all(DEM) == (tmp_path / "lidar.tif", tmp_path / "srtm")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hieght = 30", "Did you mean 'height'"),
        ("[critera]\nk = 1", "Did you mean 'criteria'"),
        ("version = 2\nnew = 1", "version 2.*Upgrade"),
        ("k = 4/3", "not valid TOML"),
        ("freq = nan", "freq: 'nan' is not a number"),
        ("height = true", "not a number"),
        ("freq = [7, 8]", "does not fit"),
        ("k = 1\n[criteria]\nk = 2", "set twice"),
        (r'dem = "D:\new\tiles"', "control character"),
    ],
)
def test_faults_name_the_file(text, words):
    Path("pathprofile.toml").write_text(text)
    with pytest.raises(InputError, match=f"pathprofile.toml.*{words}"):
        load_settings(None)


def test_only_the_default_file_may_be_absent():
    assert load_settings(None).arguments() == []
    with pytest.raises(InputError, match="Cannot read"):
        load_settings(Path("absent.toml"))


def test_init_lists_every_option_sets_none_and_overwrites_nothing(run):
    assert run("init")[0] == 0
    text = Path("pathprofile.toml").read_text(encoding="utf-8")
    names = {option.name for option in (*LINK_OPTIONS, *TERRAIN_OPTIONS)} - {"name"}
    assert set(re.findall(r"^# ([\w-]+) = [\[\"t]", text, re.MULTILINE)) == names
    assert load_settings(None).arguments() == []
    status, _, err = run("init")
    assert (status, "never overwritten" in err) == (2, True)
