import contextlib
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from pathprofile.errors import InputError
from pathprofile.options.columns import COLUMN_OPTIONS, OPTION_FIELDS
from pathprofile.options.network import read_links, read_sites
from pathprofile.readers import delimited
from pathprofile.readers.headers import Vocabulary
from pathprofile.readers.places import PLACE_FIELDS
from pathprofile.readers.sites import NAME_FIELDS
from pathprofile.readers.source import Source

SITES = [("Café", -7.125, 110.5, 30), ("Dua", -7.25, 110.625, 42.5)]
DIMENSIONS = b"\0\2\x0e\0\0\0\0\0"  # The XLS record of a sheet's size, up to its count of rows.
HEADER = ["Name", "Lat", "Lon", "Height (m)"]
PLAIN = "Name,Lat,Lon,Height (m)\nCafé,-7.125,110.5,30\nDua,-7.25,110.625,42.5\n"
COMMAS = PLAIN.replace(",", ";").replace(".", ",")


def rows(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return read_sites(Source("list.csv", data), **options).rows


def sites(data, **options):
    return [
        row.error or (row.name, row.site.lat, row.site.lon, row.site.antenna_agl_m)
        for row in rows(data, **options)
    ]


def xlsx(*sheets, merge=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for lines in sheets:
        sheet = book.create_sheet()
        for line in lines:
            sheet.append(line)
        for cells in merge:
            sheet.merge_cells(cells)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def ods(lines, row_attributes=""):
    def cell(value):
        if isinstance(value, str):
            return f'office:value-type="string"><text:p>{value}</text:p>'
        return f'office:value-type="float" office:value="{value}">'

    body = "".join(
        f"<table:table-row{row_attributes}>"
        + "".join(f"<table:table-cell {cell(value)}</table:table-cell>" for value in line)
        + "</table:table-row>"
        for line in lines
    )
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="S">'
        f"{body}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


FORMS = {
    **{
        name: PLAIN.encode(name)
        for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
    },
    "stray byte": PLAIN.encode() + b"# \xb0",
    "old mac": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", " | "),
    "spaces": PLAIN.replace(" (m)", "").replace(",", "   "),
    "decimal commas": COMMAS,
    "sep line": "sep=;\r\n" + COMMAS,
    "quoted commas": "\n".join(f'"{line}"' for line in COMMAS.split("\n")).replace(";", '","'),
    "title": "Towers, 2024, draft\n\n" + COMMAS + ";;;\n\n",
    "title with a number": "Lampiran;3\n" + COMMAS,
    "comments": "# made by hand\n" + PLAIN + "# the end, really\n",
    "header again": PLAIN.replace("Dua", "Name,Lat,Lon,Height (m)\nDua"),
    "unit row": PLAIN.replace(" (m)\n", "\n,deg,deg,m\n"),
    "indonesian": COMMAS.replace("-", "").replace(
        "Name;Lat;Lon;Height (m)", "NAMA SITE;Lintang (LS);Bujur (BT);Tinggi Antena"
    ),
    "LS and BT": COMMAS.replace("-", "").replace("Lat;Lon", "LS;BT"),
    "one cell": "name,koordinat,height\nCafé,\"-7.125, 110.5\",30\nDua,7°15'S 110°37.5'E,4250cm",
    "x and y": "name,X,Y,height\nCafé,110.5,-7.125,30\nDua,110.625,-7.25,42.5",
    "split dms": "name,lat deg,lat min,lat sec,N/S,lon deg,lon min,lon sec,height\n"
    "Café,7,7,30,S,110,30,0,30\nDua,7,15,,S,110,37,30,42.5",
    "xlsx": xlsx([["Notes"]], [["Towers"], [], HEADER, *SITES]),
    "xls": Path(__file__).with_name("sites.xls").read_bytes(),
    "ods": ods([HEADER, *SITES]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sites(form):
    assert sites(FORMS[form]) == SITES


@pytest.mark.parametrize(
    ("name", "encoding", "shown"),
    [
        ("Bukit Café", "cp1252", "Café"),
        ("Гора", "cp1251", "Ãîðà"),
        ("Bukit 5°", "cp1252", None),
        ("Гора", "utf-8", None),
        ("Гора", "utf-8-sig", None),
        ("Гора", "utf-16", None),
    ],
)
def test_a_guessed_code_page_is_told(name, encoding, shown):
    found = read_sites(Source("list.csv", PLAIN.replace("Café", name).encode(encoding)))
    assert [f"If {shown} is misspelt" in each for each in found.listing.warnings] == [True] * bool(
        shown
    )


def test_xlsb_is_refused():
    with pytest.raises(InputError, match="Save it as XLSX"):
        rows(zipped({"[Content_Types].xml": "", "xl/workbook.bin": ""}))


@pytest.mark.parametrize(
    ("header", "key", "unit"),
    [
        ("Elevation 1(m)", "ground-a", "m"),
        ("Latitude 2", "lat-b", ""),
        ("Longitude S1", "lon-a", ""),
        ("TR Antenna height (ft) S2", "height-b", "ft"),
        ("Site 1 Latitude", "lat-a", ""),
        ("FarEndLongitude", "lon-b", ""),
        ("LAT1", "lat-a", ""),
        ("Latitude (WGS84, decimal degrees)", "lat", ""),
        ("Local Antenna Height [m AGL]", "height-a", "m"),
        ("Elevasi (mdpl)", "ground", ""),
        ("Tx Power (dBm)", "power", "dBm"),
        ("Tx Power B (W)", "power-b", "W"),
        ("Rx Gain", "gain-b", ""),
        ("Frekuensi\n(MHz)", "freq", "MHz"),
        ("Site Tujuan", "name-b", ""),
        ("Rain rate (mm/jam)", "rain-rate", "mm/jam"),
        ("Polarization (H/V)", "polarization", ""),
        ("Elevation A (°)", None, None),
        ("Availability (%)", None, None),
        ("clearance_m", None, None),
        ("Keterangan", None, None),
    ],
)
def test_headers(header, key, unit):
    match = Vocabulary((*PLACE_FIELDS, *NAME_FIELDS, *OPTION_FIELDS)).match(header)
    assert ((match.key, match.unit) if match else (None, None)) == (key, unit)


def test_every_option_is_a_column_under_its_own_name():
    vocabulary = Vocabulary((*PLACE_FIELDS, *NAME_FIELDS, *OPTION_FIELDS))
    for option in COLUMN_OPTIONS:
        for end in ("", "-a", "-b") if option.per_end else ("",):
            key = option.name + end
            assert vocabulary.match(key.replace("-", "_")).key == key


@pytest.mark.parametrize(
    "data",
    [
        "Site,Lat,Lon,Height,Site,Lat,Lon,Height,Freq\nP,1.1,2.1,10,Q,1.2,2.2,20,7",
        "Site,Lat,Lon,Height,Far site,Far lat,Far lon,Far height,Freq\nP,1.1,2.1,10,Q,1.2,2.2,20,7",
        "From,To,lat1,lon1,lat2,lon2,height,freq\nP,Q,1.1,2.1,1.2,2.2,10/20,7000 MHz",
        xlsx(
            [
                ["Freq", "Near end", None, None, None, "Far end"],
                [None, *["Name", "Lat", "Lon", "Height"] * 2],
                [7, "P", 1.1, 2.1, 10, "Q", 1.2, 2.2, 20],
            ],
            merge=["A1:A2", "B1:E1", "F1:I1"],
        ),
    ],
    ids=["twice", "far only", "A/B", "two rows"],
)
def test_layouts_of_a_link(data):
    (row,) = read_links(Source("x", data.encode() if isinstance(data, str) else data))
    ends = [(end.name, end.lat, end.lon, end.antenna_agl_m) for end in (row.link.a, row.link.b)]
    assert (ends, row.link.frequency_ghz) == ([("P", 1.1, 2.1, 10), ("Q", 1.2, 2.2, 20)], 7)


@pytest.mark.parametrize(
    ("line", "ground_m"),
    [
        ("-7,5;110,5;30;1.083", 1083),
        ("-7,5;110,5;30;1,083", 1.083),
        ("-7.5;110.5;30;1,083", 1083),
        ("-7.5;110.5;30;1.083", 1.083),
        ("-7,5;110,5;30;1.083,5", 1083.5),
        ("-7.5;110.5;30;1 083.5 m", 1083.5),
        ("-7 30;110 30;1.000,0 cm;1,083", 1.083),
        ("-7.5;110.5;30;-", None),
    ],
)
def test_the_other_numbers_tell_thousands_from_decimals(line, ground_m):
    assert rows(f"lat;lon;height;elevation\n{line}")[0].site.ground_m == ground_m


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("lat;lon;height;elevation\n-7.5;110.5;30,5;1.083", "'1.083' is ambiguous"),
        ("lat,lon,height\n-7,5,110,5,30", "5 cells, but the header has 3"),
        ("lat,lon,height\n110.5,-7.5,30", "swapped"),
        ("lat,lon,height\n-7.5,,30", "'lon' is blank"),
        ("lat,lon,height\n-7.553.472,110.5,30", "thousands"),
        ("lat,lon,height\n-7.5,110.5,30 dB", "unit 'dB'"),
        ("lat,lat min,lon,height\n0,30,110.5,30", "sign of -0"),
        ("x,y,height\n434085,9165020,30", "needs a zone"),
        ("x,y,zone,height\n434085,4000000,49S,30", "49 North or 49 South"),
        (xlsx([HEADER, ["P", -7.5, 110.5, "#N/A"]]), "'#N/A' is not a number"),
        (xlsx([HEADER, ["P", -7.5, 110.5, "=10+20"]]), "#UNCALCULATED"),
        (Path(__file__).with_name("errors.xls").read_bytes(), "'#N/A' is not a number"),
    ],
    ids=range(12),
)
def test_a_doubtful_cell_is_named_and_not_guessed(data, words):
    assert words in rows(data)[0].error


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("", "is empty"),
        ("name,lat,lon\n", "has no sites"),
        ("-7.5,110.5,30\n", "add a header row"),
        ("lat,latitude,lon\n1,2,3", "both 'lat' and 'latitude'"),
        ("lat,lon,Height (yards)\n1,2,3", "'yards' is not a unit"),
        ('name,lat,lon\n"P,1,2\nQ,3,4\n', "quotation mark"),
        ("<html><table>", "web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"x" * 99, "neither text nor"),
        (FORMS["xlsx"][:900], "damaged"),
        (FORMS["xls"][:900], "damaged"),
        (FORMS["xls"].replace(DIMENSIONS + b"\5\0\0\0", DIMENSIONS + b"\5\0\0\x7f"), "damaged"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        rows(data)


def test_columns_can_be_chosen_and_left_unread():
    data = "name,lat,GPS lat,lon,Pole (ft),Antenna\nP,1,2,3,100,unheard of"
    chosen = {"lat": "gps lat", "height_m": "Pole (ft)", "antenna": ""}
    (row,) = rows(data, columns=chosen)
    assert (row.site.lat, row.site.antenna_agl_m) == (2, 30.48)
    assert row.extras == {"lat": "1", "Antenna": "unheard of"}
    with pytest.raises(InputError, match="no column 'Pole'"):
        rows(data, columns={"height": "Pole"})


def test_row_numbers_and_extras_are_the_spreadsheet_s():
    (row,) = rows('Title\n\nlat,lon,height,Zone,Note,Note\n\n1.5,2.5,3,Sales 4,"a\nb",007')
    assert (row.number, row.extras) == (5, {"Zone": "Sales 4", "Note": "a\nb", "Note 6": "007"})


def test_utm_zone_can_be_given_for_the_file():
    (row,) = rows("easting,northing,height\n500000,10000000,9", utm_zone="49 South")
    assert (row.site.lat, row.site.lon) == pytest.approx((0, 111), abs=1e-9)  # The zone's origin.


def test_a_merged_cell_fills_its_rows():
    data = xlsx([HEADER, SITES[0], SITES[1][:3]], merge=["D2:D3"])
    assert [site[3] for site in sites(data)] == [30, 30]


def test_sheets_that_were_not_read_are_named():
    data = xlsx([HEADER, SITES[0]], [HEADER, SITES[1]])
    assert "not Sheet1" in read_sites(Source("x", data)).listing.warnings[0]
    assert sites(data, sheet="sheet1") == SITES[1:]


def test_limits(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(101 * 10**6)
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_sites(tmp_path / "big.csv")
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD400000", 1)
    with pytest.raises(InputError, match="10,000,000 cells"):
        rows(stream.getvalue())
    with pytest.raises(InputError, match="500,000 rows"):
        rows(ods([HEADER], ' table:number-rows-repeated="999999999"'))
    monkeypatch.setattr("pathprofile.readers.source.MAX_UNZIPPED_MB", 1)
    with pytest.raises(InputError, match="when unzipped"):
        rows(zipped({"doc.kml": b" " * 2_000_000}))
    monkeypatch.setattr(delimited, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="2 rows"):
        rows(PLAIN)


def rows_or_our_error(data):
    with contextlib.suppress(InputError):
        assert all(bool(row.site) != bool(row.error) for row in read_sites(Source("x", data)))
    with contextlib.suppress(InputError):
        assert all(bool(row.link) != bool(row.error) for row in read_links(Source("x", data)))


CELL = st.text("0123456789.,;-/ °'\"SEmft%\t\n#=", max_size=9) | st.sampled_from(
    ["1.5", "1.6", "é"]
)
OPTION_HEADER = st.sampled_from([option.name for option in COLUMN_OPTIONS])


@given(st.binary(max_size=60) | st.text(max_size=60).map(lambda text: text.encode("utf-16")))
def test_any_bytes(data):
    rows_or_our_error(data)


@given(st.lists(OPTION_HEADER, max_size=3), st.lists(st.lists(CELL, max_size=4), max_size=4))
def test_any_cells(headers, lines):
    for start, values in (
        ("lat_a;lon_a;lat_b;lon_b;height;freq", "1;2;1.1;2;9;7;"),
        ("lat_a;lon_a;lat_b;lon_b;height;freq", "1;2;"),
        ("height;x;y;zone", "9;"),
    ):
        body = [values + ";".join(line) for line in lines]
        rows_or_our_error("\n".join([";".join([start, *headers]), *body]).encode())


@settings(max_examples=60)
@given(st.sampled_from(["xlsx", "ods"]), st.integers(0), st.binary(max_size=3))
def test_any_damage_to_a_workbook(form, at, junk):
    data = FORMS[form]
    at %= len(data)
    rows_or_our_error(data[:at] + junk + data[at + len(junk) :])
