"""Other ways to judge a path: a plain NumPy loop, pycraf, SPLAT! and gdal_viewshed.

Each takes hops, as rows of (lat, lon, mast) for A and then B, at 15 GHz and k = 4/3, and a share of
F1. It gives whether each is clear, or None for no answer, and the seconds that it took.
"""

import json
import subprocess
import time
from pathlib import Path

import numpy as np
from common import TILES
from pyproj import Geod, Transformer

GEOD = Geod(ellps="WGS84")
GHZ, K = 15, 4 / 3
UTM = "EPSG:32632"


def mosaic(dem: Path) -> np.ndarray:
    """The benchmark terrain as one array, from 1° N 10° E."""
    west, east = (np.fromfile(dem / f"{tile}.hgt", ">i2") for tile in TILES)
    side = round(len(west) ** 0.5)
    return np.hstack((west.reshape(side, side), east.reshape(side, side)[:, 1:])).astype(float)


def hilltops(dem: Path, count: int, mast_m: float = 30) -> np.ndarray:
    """Seeded sites (lat, lon, mast), each beside the highest post of its own 1.4 km square."""
    random = np.random.default_rng(7)
    squares = mosaic(dem)[:1200, :2400].reshape(80, 15, 160, 15).swapaxes(1, 2).reshape(-1, 225)
    chosen = random.choice(len(squares), count, replace=False)
    down, across = np.divmod(squares[chosen].argmax(axis=1), 15) + random.uniform(
        0.05, 0.4, (2, count)
    )
    lat, lon = 1 - (chosen // 160 * 15 + down) / 1200, 10 + (chosen % 160 * 15 + across) / 1200
    return np.column_stack((lat.round(6), lon.round(6), np.full(count, mast_m)))


def hops_among(sites: np.ndarray, count: int, shortest_km: float, longest_km: float) -> np.ndarray:
    a, b = sites[np.random.default_rng(8).integers(len(sites), size=(2, 20 * count))]
    km = GEOD.inv(a[:, 1], a[:, 0], b[:, 1], b[:, 0])[2] / 1000
    return np.hstack((a, b))[(km >= shortest_km) & (km <= longest_km)][:count]


def write_sites(path: Path, sites: np.ndarray) -> Path:
    rows = (f"S{i},{lat},{lon},{mast}\n" for i, (lat, lon, mast) in enumerate(sites.tolist()))
    path.write_text("name,lat,lon,height_m\n" + "".join(rows))
    return path


def profile(posts: np.ndarray, hop: np.ndarray, step_m: float) -> tuple[np.ndarray, np.ndarray]:
    lat_a, lon_a, _, lat_b, lon_b, _ = hop
    length_m = GEOD.inv(lon_a, lat_a, lon_b, lat_b)[2]
    count = int(length_m / step_m) + 2
    lon, lat = np.empty((2, count))
    GEOD.inv_intermediate(
        lon_a, lat_a, lon_b, lat_b, npts=count, initial_idx=0, terminus_idx=0,
        out_lons=lon, out_lats=lat, return_back_azimuth=True,
    )  # fmt: skip
    per_degree = len(posts) - 1
    row, col = (1 - lat) * per_degree, (lon - 10) * per_degree
    r, c = row.astype(int), col.astype(int)
    v, u = row - r, col - c
    upper, lower = (posts[i, c] * (1 - u) + posts[i, c + 1] * u for i in (r, r + 1))
    return np.linspace(0, length_m, count), upper * (1 - v) + lower * v


def mast_needed_m(at_m: np.ndarray, ground_m: np.ndarray, mast_a_m: float, f1: float) -> float:
    """At B, over a sampled profile."""
    x, length_m, a_m = at_m[1:-1], at_m[-1], ground_m[0] + mast_a_m
    product = x * (length_m - x)
    zone_m = np.sqrt(0.299792458 / GHZ * product / length_m)
    top_m = ground_m[1:-1] + product / (2 * K * 6_371_000) + f1 * zone_m
    return a_m + ((top_m - a_m) / x).max(initial=-np.inf) * length_m - ground_m[-1]


def plain_loop(dem: Path, hops: np.ndarray, f1: float) -> tuple[list, float]:
    posts, start = mosaic(dem), time.perf_counter()
    clear = [mast_needed_m(*profile(posts, hop, 30), hop[2], f1) <= hop[5] for hop in hops]
    return clear, time.perf_counter() - start


_PYCRAF = """
import json, sys, time
from astropy import units as u
from pycraf import pathprof
pathprof.SrtmConf.set(srtm_dir=sys.argv[1], download="never")
ends = [[hop[i] * u.deg for i in (1, 0, 4, 3)] for hop in json.load(sys.stdin)]
for each in ends[:50]:
    pathprof.srtm_height_profile(*each, 30 * u.m)
start = time.perf_counter()
found = [pathprof.srtm_height_profile(*each, 30 * u.m) for each in ends]
seconds = time.perf_counter() - start
print(json.dumps([seconds, [[p[i].to_value(u.m).tolist() for i in (3, 4)] for p in found]]))
"""


def pycraf(dem: Path, hops: np.ndarray, f1: float, python: str) -> tuple[list, float]:
    """Its profiles at 30 m, judged as the plain loop's are. Only their extraction is timed."""
    command = [python, "-c", _PYCRAF, dem]
    done = subprocess.run(command, input=json.dumps(hops.tolist()), capture_output=True, text=True)
    if done.returncode:
        raise OSError(done.stderr.strip()[-200:])
    seconds, profiles = json.loads(done.stdout.splitlines()[-1])
    clear = [
        mast_needed_m(*np.array(each), hop[2], f1) <= hop[5]
        for each, hop in zip(profiles, hops, strict=True)
    ]
    return clear, seconds


def splat(dem: Path, hops: np.ndarray, f1: float) -> tuple[list, float]:
    """Its own verdict, for all of F1 or none. Runs that hang are stopped, and not timed."""
    (folder := dem.parent / "splat").mkdir(exist_ok=True)
    quiet = {"cwd": folder, "capture_output": True}
    for tile in TILES:
        subprocess.run(["srtm2sdf", "-d", "/dev/null", dem / f"{tile}.hgt"], check=True, **quiet)
    # Without a file of radio parameters, it leaves the Fresnel zone out of its report.
    (folder / "A.lrp").write_text(f"15\n0.005\n301\n{1000 * GHZ}\n5\n0\n0.5\n0.5\n")
    words = "The first Fresnel zone is clear" if f1 else "No obstructions to LOS path"
    command = f"splat -t A.qth -r B.qth -metric -m {K} -f {1000 * GHZ}".split()
    clear, seconds = [], []
    for hop in hops.tolist():
        for name, (lat, lon, mast_m) in ("A", hop[:3]), ("B", hop[3:]):
            (folder / f"{name}.qth").write_text(f"{name}\n{lat}\n{360 - lon}\n{mast_m} meters\n")
        start = time.perf_counter()
        try:
            subprocess.run(command, timeout=2, check=True, **quiet)
        except subprocess.SubprocessError:
            clear.append(None)
            continue
        seconds.append(time.perf_counter() - start)
        clear.append(words in (folder / "A-to-B.txt").read_text("latin-1"))
    return clear, np.mean(seconds) * len(hops)


def in_utm(dem: Path) -> Path:
    """gdal_viewshed needs metres, so the terrain is warped to 30 m cells. That is never timed."""
    if not (warped := dem.parent / f"{dem.name}.tif").exists():
        words = f"gdalwarp -q -t_srs {UTM} -tr 30 30 -r bilinear -ot Float32".split()
        subprocess.run([*words, *(dem / f"{tile}.hgt" for tile in TILES), warped], check=True)
    return warped


def viewshed_command(dem: Path, site: np.ndarray, mast_m: float, radius_m: float) -> list:
    x, y = Transformer.from_crs(4326, UTM).transform(*site[:2])
    words = (
        f"gdal_viewshed -q -ox {x} -oy {y} -oz {site[2]} -tz {mast_m} -md {radius_m} -cc {1 / K}"
    )
    return [*words.split(), in_utm(dem), dem.parent / "viewshed.tif"]


def gdal_viewshed(dem: Path, hops: np.ndarray, f1: float) -> tuple[list, float]:
    """It knows no Fresnel zone, so `f1` changes nothing."""
    import rasterio

    clear, start = [], time.perf_counter()
    for hop in hops:
        length_m = GEOD.inv(hop[1], hop[0], hop[4], hop[3])[2]
        command = viewshed_command(dem, hop[:3], hop[5], length_m + 200)
        subprocess.run(command, check=True)
        with rasterio.open(command[-1]) as file:
            place = Transformer.from_crs(4326, UTM).transform(*hop[3:5])
            clear.append(bool(file.read(1)[file.index(*place)]))
    return clear, time.perf_counter() - start
