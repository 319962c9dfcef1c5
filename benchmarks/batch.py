"""`batch`, fully analysed to CSV on all cores, against pycraf's bare profiles at 30 m.

pycraf is installed for this benchmark only, best in an environment of its own:
    python benchmarks/batch.py --pycraf-python /path/to/that/python
"""

import csv
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
from common import PATHPROFILE, arguments, benchmark_terrain, measure, report
from pyproj import Geod

RADIO = ["--power", "20", "--dish", "0.6", "--threshold", "-75"]

# Only the loop is timed, with its tiles already loaded: pycraf is not charged for starting.
PYCRAF = """
import csv, sys, time
from astropy import units as u
from pycraf import pathprof
pathprof.SrtmConf.set(srtm_dir=sys.argv[1], download="never")
keys = "lon_a", "lat_a", "lon_b", "lat_b"
ends = [[float(row[key]) * u.deg for key in keys] for row in csv.DictReader(open(sys.argv[2]))]
for each in ends[:50]:
    pathprof.srtm_height_profile(*each, 30 * u.m)
start = time.perf_counter()
for each in ends:
    pathprof.srtm_height_profile(*each, 30 * u.m)
print(time.perf_counter() - start)
"""


def write_links(path: Path, count: int) -> Path:
    """Seeded links of 5 to 50 km, with both ends on the benchmark terrain."""
    random = np.random.default_rng(4)
    lat, lon = random.uniform((0.02, 10.02), (0.98, 11.98), (3 * count, 2)).T
    azimuth, length_m = random.uniform((0, 5e3), (360, 50e3), (3 * count, 2)).T
    far_lon, far_lat, _ = Geod(ellps="WGS84").fwd(lon, lat, azimuth, length_m)
    inside = ((abs(far_lat - 0.5) < 0.48) & (abs(far_lon - 11) < 0.98)).nonzero()[0][:count]
    heights = random.integers(20, 80, (3 * count, 2))
    bands = random.choice([7, 8, 11, 13, 15], 3 * count)
    lines = ["name,lat_a,lon_a,height_a_m,lat_b,lon_b,height_b_m,frequency_ghz"]
    lines += [
        f"L{i},{lat[i]:.6f},{lon[i]:.6f},{heights[i, 0]},"
        f"{far_lat[i]:.6f},{far_lon[i]:.6f},{heights[i, 1]},{bands[i]}"
        for i in inside
    ]
    path.write_text("\n".join(lines) + "\n")
    return path


def descendants_mb() -> float:
    """The memory of every process below this one, added up (Linux)."""
    total_kb, todo = 0, [Path("/proc/self")]
    for process in todo:
        try:
            for children in process.glob("task/*/children"):
                todo += [Path("/proc", pid) for pid in children.read_text().split()]
            if process is not todo[0]:
                total_kb += 4 * int((process / "statm").read_text().split()[1])
        except OSError:
            continue  # It ended meanwhile.
    return total_kb / 1024


def batch(folder: Path, dem: Path, count: int, *more: str) -> tuple[float, float]:
    """Seconds for the whole process, and the peak memory of it and its workers together."""
    links, out = write_links(folder / f"{count}.csv", count), folder / "results.csv"
    samples, done = [0.0], threading.Event()

    def watch() -> None:
        while not done.wait(0.25):
            samples.append(descendants_mb())

    threading.Thread(target=watch, daemon=True).start()
    run = measure([*PATHPROFILE, "batch", links, "--dem", dem, "--offline", "--out", out, *more])
    done.set()
    with out.open(encoding="utf-8-sig") as stream:
        analysed = sum(bool(row["verdict"]) for row in csv.DictReader(stream))
    if analysed != count:
        raise RuntimeError(f"only {analysed} of {count} links were analysed")
    return run.seconds, max(run.peak_mb, *samples)


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--pycraf-python", default=sys.executable, help="a Python that has pycraf")
    options = parser.parse_args()
    count = 1000 if options.quick else 10_000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        dem = benchmark_terrain(folder / "dem")
        batch(folder, dem, 10, *RADIO)  # Warms the disk cache.
        seconds, _ = batch(folder, dem, count, *RADIO)
        print(f"batch with budget and availability: {count / seconds:,.0f} links a second")
        bare_seconds, _ = batch(folder, dem, count)
        print(f"batch with no radio: {count / bare_seconds:,.0f} links a second")
        peer = [options.pycraf_python, "-c", PYCRAF, dem, folder / f"{count}.csv"]
        done = subprocess.run(peer, capture_output=True, text=True)
        if done.returncode:
            print(f"pycraf did not run, so the pace is unchecked: {done.stderr.strip()[-200:]}")
            met = [False]
        else:
            peer_seconds = float(done.stdout.split()[-1])
            print(f"pycraf, profiles alone on one core: {count / peer_seconds:,.0f} a second")
            met = [report("batch's pace over pycraf's", peer_seconds / seconds, at_least=1)]
        long_seconds, peak_mb = batch(folder, dem, 10 * count, *RADIO)
        met.append(report("time for ten times the links", long_seconds / seconds, at_most=11))
        met.append(report(f"MB for {10 * count:,} links, all processes", peak_mb, at_most=1000))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
