import pytest

from pathprofile.errors import InputError
from pathprofile.options.link import LINK_OPTIONS
from pathprofile.options.network import read_links, read_sites
from pathprofile.options.values import Values
from pathprofile.readers.source import Source
from pathprofile.terrain.terrain import Terrain
from tests.ground import write_hgt
from tests.readers.test_table import xlsx

SITES = "Site ID,Site name,lat,lon,height\nS1,Bukit,0.1,10.1,30\nS2,Pasar,0.2,10.2,\n"
DEFAULTS = Values.of({"height": "5", "freq": "7"}, LINK_OPTIONS)


def source(text):
    return Source("list.csv", text.encode())


def links(text, sites=SITES):
    return list(read_links(source(text), DEFAULTS, sites=[source(sites)]))


def warnings(lines, terrain=None):
    found = read_sites(source("name,lat,lon,elevation\n" + lines), DEFAULTS, terrain=terrain)
    return {row.number: " ".join(row.warnings) for row in found if row.warnings}


def test_the_row_is_over_the_site_list_is_over_the_defaults():
    rows = links("from,to,height a,freq\nBukit,Pasar,,\n BUKIT ,s2,12,15")
    found = [(r.link.a.antenna_agl_m, r.link.b.antenna_agl_m, r.link.frequency_ghz) for r in rows]
    assert found == [(30, 5, 7), (12, 5, 15)]


def test_a_site_that_is_unknown_broken_or_twice_listed_fails_only_its_rows():
    sites = SITES + "S3,Pasar,0.3,10.3,\nS4,Rusak,x,10,"
    rows = links("from,to\nBukit,Bukti\nBukit,Pasar\nBukit,Rusak\nBukit,S3", sites)
    assert "Did you mean 'Bukit'?" in rows[0].error
    assert "row 3 of list.csv and row 4" in rows[1].error
    assert "'x' is not a latitude" in rows[2].error
    assert rows[3].link.b.lat == 0.3


def test_a_row_s_own_coordinates_win_with_a_warning():
    (row,) = links("from,lat a,lon a,to\nBukit,0.11,10.1,Pasar")
    assert row.link.a.lat == 0.11
    assert "Bukit 1.11 km from" in row.warnings[0]


def test_an_earlier_availability_is_carried_and_not_taken_for_a_method():
    (row,) = links("from,to,Availability\nBukit,Pasar,99.99")
    assert (row.error, row.extras) == (None, {"Availability": "99.99"})


def test_sites_may_be_on_another_sheet():
    sheets = [["from", "to"], ["Bukit", "Pasar"]], [line.split(",") for line in SITES.split("\n")]
    (row,) = read_links(Source("book.xlsx", xlsx(*sheets)), DEFAULTS)
    assert row.link.b.lon == 10.2


def test_what_no_row_has_is_one_error():
    with pytest.raises(InputError, match="Add --sites"):
        read_links(source("from,to\nP,Q"), DEFAULTS)
    with pytest.raises(InputError, match=r"no frequency.*'Kanal'"):
        read_links(source("from,to,Kanal\nBukit,Pasar,7"), sites=[source(SITES)])


def test_files_in_a_row_are_beside_the_list_and_never_come_from_an_upload(tmp_path):
    text = "lat_a,lon_a,lat_b,lon_b,dem\n1.1,2,1.2,2,tiles"
    (tmp_path / "links.csv").write_text(text)
    assert read_links(tmp_path / "links.csv", DEFAULTS).files() == {str(tmp_path / "tiles")}
    (row,) = read_links(source(text), DEFAULTS)
    assert "uploaded" in row.error


def test_a_lost_sign_and_a_swap_stand_out_from_the_list():
    good = "".join(f"G{n},-7.{n},80.{n},\n" for n in range(1, 7))
    found = warnings(good + "Sign,7.3,80.3,\nSwap,80.3,-7.3,\nFar,-3.1,98.2,")
    assert found.keys() == {8, 9}
    assert "-7.300000, 80.300000 fits better. Was a minus sign" in found[8]
    assert "swapped" in found[9]


def test_a_list_across_the_equator_is_not_suspect():
    assert not warnings("".join(f"G{n},{n / 7:.3f},109.{n + 9},\n" for n in range(-4, 6)))


def test_one_name_at_two_places():
    found = warnings("P,1.1,2.1,\nQ,1.2,2.1,\np,1.11,2.1,\nQ,1.2001,2.1,")
    assert found.keys() == {2, 4}
    assert "row 4, for a place 1.11 km away" in found[2]


def test_against_the_terrain(tmp_path):
    terrain = Terrain(write_hgt(tmp_path, "S08E110.hgt", 500), offline=True)
    found = warnings("Sea,7.5,110.5,\nFeet,-7.4,110.4,1640\nFine,-7.3,110.3,510", terrain)
    assert found.keys() == {2, 3}
    assert "in the sea" in found[2] and "-7.500000, 110.500000 fits better" in found[2]
    assert "stated as 1640 m, but the terrain has 500 m" in found[3]
