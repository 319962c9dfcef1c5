import base64
import io
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import pytest
from PIL import Image

from tests.ground import write_hgt

LINK = {
    "a": "0.2,10.5",
    "b": "0.3,10.5",
    "height": "30/45",
    "freq": "15",
    "dish": "0.6",
    "power": "20",
    "threshold": "-75",
}
HEADER = "lat_a,lon_a,lat_b,lon_b,height,freq"


@pytest.fixture
def dem(tmp_path):
    heights = np.full((1201, 1201), 100)
    heights[:300] = -32768
    return write_hgt(tmp_path, heights=heights)


@pytest.fixture
def client(serve, dem):
    with httpx.Client(base_url=serve(dem=str(dem)), trust_env=False, timeout=120) as opened:
        yield opened


def upload(client, data, name="list.csv"):
    return client.post(
        "/page/network", json={"files": [{"name": name, "base64": base64.b64encode(data).decode()}]}
    )


def test_its_json_is_links(client, run, dem):
    words = [word for key, text in LINK.items() for word in ("-" * min(len(key), 2) + key, text)]
    reply = client.get("/api/link", params=LINK)
    assert reply.text == run("link", *words, "--dem", dem, "--json")[1]
    assert client.get("/page/view", params=LINK).json()["link"] == reply.json()


@pytest.mark.parametrize("a", ["0.7,10.5", "0.8,10.5"])
def test_unknown_ground_reaches_the_page_as_null(client, a):
    view = client.get(
        "/page/view", params=LINK | {"a": a, "b": "0.76,10.5", "ground": "/100"}
    ).json()
    assert view["link"]["verdict"] == "unknown"
    assert None in view["profile"]["ground"]


def test_eight_clients_get_the_answers_of_one(client):
    asked = [LINK | {"height": str(10 + i), "rain-zone": "PNK"[i % 3]} for i in range(24)]
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(lambda each: client.get("/page/view", params=each).text, asked))
    assert together == [client.get("/page/view", params=each).text for each in asked]
    assert len(set(together)) == 24


@pytest.mark.parametrize(
    "headers, status",
    [
        ({"Host": "example.invalid"}, 400),
        ({"Host": "127.0.0.1:1"}, 400),
        ({"Origin": "http://example.invalid"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Sec-Fetch-Site": "same-origin"}, 200),
    ],
)
def test_other_sites_are_refused(client, headers, status):
    for path in "/", "/api/link", "/page/shade/9/270/255.png":
        reply = client.get(path, params=LINK, headers=headers)
        assert reply.status_code == status
        assert "access-control-allow-origin" not in reply.headers


@pytest.mark.parametrize(
    "key",
    ["dem", "obstacles", "profile", "catalogue", "land-cover", "refractivity", "settings", "kml"],
)
def test_a_request_names_no_file(client, dem, key):
    reply = client.get("/api/link", params=LINK | {key: str(dem)})
    assert (reply.status_code, reply.json()["field"]) == (400, key)


def test_an_upload_names_no_file_and_keeps_its_bad_rows(client, dem):
    table = f"{HEADER},dem\n0.2,10.5,0.3,10.5,40,15,\n0.2,10.5,0.3,10.5,40,15,{dem}\n"
    table += "0.2,10.5,0.3,11.5,40,15,\n"
    good, named, beyond = upload(client, table.encode(), str(dem)).json()["links"]
    assert (good["verdict"], named["verdict"], beyond["verdict"]) == ("clear", None, None)
    assert "file" in named["note"] and "N00E011" in beyond["note"]
    assert client.get("/api/link", params=good["state"]).json()["verdict"] == "clear"


def test_uploads_and_work_are_capped(client):
    assert upload(client, bytes(10_100_000)).status_code == 413
    assert (
        "2,000 links"
        in upload(client, (HEADER + "\n0.2,10.5,0.3,10.5,40,15" * 2001).encode()).json()["error"]
    )
    assert (
        "60,000 km"
        in upload(client, (HEADER + "\n0.2,10.5,3,10.5,40,15" * 200).encode()).json()["error"]
    )
    assert client.post("/page/network", content=b"[1]").status_code == 400
    assert (
        "100 km" in client.get("/page/repeaters", params=LINK | {"b": "1.5,10.5"}).json()["error"]
    )
    assert "limit" in client.get("/api/link", params=LINK | {"rules": "1@1;" * 99}).json()["error"]
    for path in "/page/shade/2/2/1.png", "/page/download/report.html", "/static/%2e%2e/app.py":
        assert client.get(path).status_code == 404


@pytest.mark.parametrize(
    "name, start",
    [
        ("profile.png", b"\x89PNG"),
        ("report.docx", b"PK"),
        ("survey.pdf", b"%PDF"),
        ("survey.xlsx", b"PK"),
    ],
)
def test_downloads_keep_a_name_inside_its_folder(client, name, start):
    reply = client.get(f"/page/download/{name}", params=LINK | {"name-a": '../"x"\r\n'})
    assert reply.content.startswith(start)
    assert reply.headers["content-disposition"].endswith(f"''_x_%20-%20B%20{name}")


def test_the_hillshade_is_blank_where_the_ground_is_unknown(client):
    # This picture spans 1.406 N to 0.703 N; the ground is known only south of 0.75 N.
    pixels = np.asarray(Image.open(io.BytesIO(client.get("/page/shade/9/271/254.png").content)))
    assert np.count_nonzero(pixels[:, 0, 3]) == pytest.approx(256 * (0.75 - 0.703) / 0.703, abs=1)


def test_the_command_serves_on_loopback_and_names_a_busy_port(run):
    words = [
        sys.executable,
        "-m",
        "pathprofile",
        "serve",
        "--no-browser",
        "--offline",
        "--port",
        "0",
    ]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            assert address.startswith("http://127.0.0.1:")
            assert (
                httpx.get(address + "page/setup", trust_env=False).json()["state"]["name-b"]
                == "Jacksboro"
            )
        finally:
            server.terminate()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = run("serve", "--offline", "--no-browser", "--port", taken.getsockname()[1])
    assert (status, "Choose another" in err) == (2, True)
