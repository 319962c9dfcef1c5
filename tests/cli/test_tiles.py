import json
from pathlib import Path

import pytest

from pathprofile import Terrain
from tests.mirror import hgt_zip, serving


@pytest.fixture(autouse=True)
def mirror(monkeypatch):
    with serving(monkeypatch) as server:
        server.files = {f"{t}.SRTMGL1.hgt.zip": hgt_zip(t) for t in ("S07E110", "S08E110")}
        yield server


def statuses(out):
    return {row["tile"]: row["status"] for row in json.loads(out)["tiles"]}


def test_listing_downloads_nothing(run, mirror):
    status, out, _ = run("tiles", "-a", "-6.5,110.4", "-b", "-10.5,110.4", "--json")
    assert status == 0
    assert [*statuses(out).values()] == ["missing"] * 3 + ["sea"] * 2
    assert not mirror.requests


def test_fetch_then_list_the_cache_then_copy_offline(run, mirror):
    status, out, err = run("tiles", "--box", "-8,110,-6,111", "--fetch")
    assert status == 0
    assert "NASA" in out and "S08E110" in err
    assert statuses(run("tiles", "--json")[1]) == {"S07E110": "present", "S08E110": "present"}
    assert run("tiles", "s07e110", "--out", "work/dem", "--offline")[0] == 0
    assert Path("work/dem/S07E110.SRTMGL1.hgt.zip").read_bytes() == hgt_zip()
    assert len(mirror.requests) == 2


def test_one_failure_keeps_the_other_tiles(run):
    status, out, err = run("tiles", "S07E109", "S07E110", "--out", "dem", "--json")
    assert status == 1
    assert statuses(out) == {"S07E109": "missing", "S07E110": "present"}
    assert "S07E109 could not be downloaded" in err
    assert [file.name for file in Terrain("dem").files()] == ["S07E110.SRTMGL1.hgt.zip"]


def test_a_dead_line_ends_a_long_fetch_early(run, mirror):
    assert run("tiles", "--box", "0,20,5,25", "--fetch")[0] == 1
    assert len(mirror.requests) == 6


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("Semarang", "not a tile"),
        ("S07E110,S08E110", "spaces"),
        ("--fetch", "No area"),
        ("--radius 5", "Add -a"),
        ("-a -7,110 --radius -5", "radius is -5"),
        ("-a -7,110 -b 7,110", "minus sign"),
        ("--box -8,110,-7", "has 3 parts"),
        ("--box 110,-8,111,-7", "latitude"),
        ("--box -7,110,-8,111", "south edge"),
        ("--box -8,111,-7,110", "west edge"),
        ("--box -60,-180,60,180 --fetch", "at most 2,000"),
        ("S07E110 --fetch --offline", "forbids"),
    ],
)
def test_bad_input(run, mirror, arguments, words):
    status, _, err = run("tiles", *arguments.split())
    assert status == 2
    assert words in err
    assert not mirror.requests
