"""`matrix`, as a whole process, against a plain NumPy loop, pycraf and SPLAT!; and how it scales.

python benchmarks/matrix.py --pycraf-python /path/to/a/python/that/has/pycraf
"""

import os
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import peers
from common import PATHPROFILE, Run, arguments, benchmark_terrain, measure, medians, report

CACHE_MB = 256


def command(sites: Path, dem: Path) -> list:
    options = "--freq", peers.GHZ, "--max-km", 50, "--cache-mb", CACHE_MB, "--offline"
    return [
        *PATHPROFILE,
        "matrix",
        sites,
        *options,
        "--dem",
        dem,
        "--out",
        sites.with_name("out.csv"),
    ]


def pairs_in(run: Run) -> int:
    counts = re.findall(r"([\d,]+) (?:clear|marginal|obstructed|unknown)", run.stdout)
    return sum(int(count.replace(",", "")) for count in counts)


def many_tiles(folder: Path, side: int) -> tuple[Path, np.ndarray]:
    """Tiles of 1" over central Africa, all links to one whose edges meet, and 100 sites on each."""
    quarter = peers.mosaic(benchmark_terrain(folder / "fine", 1))[:1801, :1801]
    np.pad(quarter, (0, 1800), mode="reflect").astype(">i2").tofile(folder / "tile")
    (dem := folder / "many").mkdir()
    for lat in range(side):
        for lon in range(side):
            os.link(folder / "tile", dem / f"N{lat:02d}E{15 + lon:03d}.hgt")
    places = np.random.default_rng(9).uniform(0.01, side - 0.01, (100 * side**2, 2))
    return dem, np.column_stack(((places + np.array([0, 15])).round(6), np.full(len(places), 60)))


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--pycraf-python", default=sys.executable, help="a Python that has pycraf")
    options = parser.parse_args()
    count, sample, side = (1000, 200, 3) if options.quick else (3000, 2000, 10)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["PATHPROFILE_CACHE"] = str(folder / "cache")
        dem = benchmark_terrain(folder / "dem")
        sites = peers.hilltops(dem, count)
        small = command(peers.write_sites(folder / "small.csv", sites), dem)
        (run,) = medians([small], 1 if options.quick else 5)
        pace = pairs_in(run) / run.seconds
        print(f"matrix: {pairs_in(run):,} pairs in {run.seconds:.2f} s, {pace:,.0f} a second")

        hops, met = peers.hops_among(sites, sample, 0.1, 50), []
        for peer, judge, some, target in [
            ("the plain loop", peers.plain_loop, hops, 60),
            ("pycraf", lambda *given: peers.pycraf(*given, options.pycraf_python), hops, None),
            ("SPLAT!", peers.splat, hops[: sample // 40], None),
        ]:
            try:
                peer_pace = len(some) / judge(dem, some, 1.0)[1]
            except OSError as error:
                print(f"{peer} did not run: {error}")
                continue
            print(
                f"{peer}: {peer_pace:,.0f} a second; matrix does {pace / peer_pace:,.0f} times that"
            )
            if target:
                met.append(report(f"pace over {peer}'s", pace / peer_pace, at_least=target))
            elif peer == "pycraf":
                print(
                    f"  the goal is 1,000 times: {'met' if pace >= 1000 * peer_pace else 'not met'}"
                )

        more = peers.write_sites(
            folder / "large.csv", peers.hilltops(dem, int(count * 10**0.5) + 1)
        )
        large = measure(command(more, dem))
        print(f"matrix: {pairs_in(large):,} pairs in {large.seconds:.2f} s")
        growth = large.seconds / run.seconds * 10 * pairs_in(run) / pairs_in(large)
        met.append(report("time for ten times the pairs", growth, at_most=11))
        met.append(report("MB for ten times the pairs", large.peak_mb, at_most=2000))

        # The same list on one small patch shows what the process takes besides terrain.
        tiles, spread = many_tiles(folder, side)
        wide = measure(command(peers.write_sites(folder / "wide.csv", spread), tiles))
        spread[:, :2] = (spread[:, :2] - np.array([0, 15])) / side / 10 + np.array([0.4, 10.4])
        bare = command(peers.write_sites(folder / "bare.csv", spread.round(6)), dem)
        bare[bare.index("--max-km") + 1] = 0.3
        print(
            f'{side**2} tiles of 1": {len(spread):,} sites, {pairs_in(wide):,} pairs in '
            f"{wide.seconds:.1f} s, {wide.peak_mb:.0f} MB"
        )
        terrain_mb = wide.peak_mb - measure(bare).peak_mb
        met.append(report("MB of that for terrain", terrain_mb, at_most=CACHE_MB))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
