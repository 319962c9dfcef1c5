"""Wrong verdicts of each tool on the same close calls.

On hops of 5 to 40 km between hilltops, B's mast is set 0.5 to 3 m above or below what the path
needs. The truth is a walk over the bilinear surface in steps of 0.25 m, which shares no code with
pathprofile. A peer that takes the ground between posts another way is wrong by this measure, though
it may be no further from the real ground. No terrain allowance is made, since the peers have none.

    python benchmarks/close_calls.py --pycraf-python /path/to/a/python/that/has/pycraf
"""

import csv
import sys
import tempfile
from pathlib import Path

import numpy as np
import peers
from common import PATHPROFILE, arguments, benchmark_terrain, measure, report


def close_calls(dem: Path, count: int, f1: float) -> tuple[np.ndarray, np.ndarray]:
    """Hops, and whether each is clear: every other one is."""
    posts, random, calls = peers.mosaic(dem), np.random.default_rng(6), []
    for hop in peers.hops_among(peers.hilltops(dem, 3000), 20 * count, 5, 40):
        if (
            len(calls) < count
            and 10 < peers.mast_needed_m(*peers.profile(posts, hop, 30), 30, f1) < 90
        ):
            needed_m = peers.mast_needed_m(*peers.profile(posts, hop, 0.25), hop[2], f1)
            calls.append(
                [*hop[:5], round(needed_m + (-1) ** len(calls) * random.uniform(0.5, 3), 2)]
            )
    return np.array(calls), np.arange(len(calls)) % 2 == 0


def matrix(dem: Path, hops: np.ndarray, f1: float) -> tuple[list, float]:
    """Every A against every B, so that the compiled path is the one that answers."""
    a, b = (peers.write_sites(dem.parent / f"{n}.csv", hops[:, n : n + 3]) for n in (0, 3))
    words = f"--freq {peers.GHZ} --max-km 41 --k 4/3 --clearance {f1} --terrain-error 0 --offline"
    run = measure([*PATHPROFILE, "matrix", a, "--against", b, "--dem", dem, *words.split()])
    rows = csv.DictReader(run.stdout.splitlines())
    clear = {
        row["site_a"] for row in rows if (row["site_a"], row["verdict"]) == (row["site_b"], "clear")
    }
    return [f"S{i}" in clear for i in range(len(hops))], run.seconds


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--pycraf-python", default=sys.executable, help="a Python that has pycraf")
    options = parser.parse_args()
    tools = {
        "pathprofile matrix": matrix,
        "plain loop at 30 m": peers.plain_loop,
        "pycraf at 30 m": lambda *given: peers.pycraf(*given, options.pycraf_python),
        "SPLAT!": peers.splat,
        "gdal_viewshed": peers.gdal_viewshed,
    }
    own_errors = 0
    with tempfile.TemporaryDirectory() as name:
        dem = benchmark_terrain(Path(name) / "dem")
        for f1, rule in (1.0, "1.0 F1"), (0.0, "bare line of sight"):
            hops, truth = close_calls(dem, 20 if options.quick else 200, f1)
            print(f"{len(hops)} close calls, {rule} at k = 4/3")
            print(f"  {'':20} false clear  false obstructed  no answer")
            for tool, judge in tools.items():
                try:
                    said = judge(dem, hops, f1)[0]
                except OSError as error:
                    print(f"  {tool:20} did not run: {error}")
                    continue
                answered = np.array([each is not None for each in said])
                wrong = answered & (np.array(said, dtype=bool) != truth)
                counts = (wrong & ~truth).sum(), (wrong & truth).sum(), (~answered).sum()
                print("  {:20} {:11} {:17} {:10}".format(tool, *counts), flush=True)
                own_errors += sum(counts) if judge is matrix else 0
    return 0 if report("pathprofile's wrong verdicts", own_errors, at_most=0) else 1


if __name__ == "__main__":
    sys.exit(main())
