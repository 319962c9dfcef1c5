"""`visibility` to 40 km in cells of 30 m against gdal_viewshed, and its agreement with `link`."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import peers
import rasterio
from common import PATHPROFILE, arguments, benchmark_terrain, medians, report

from pathprofile import Link, Site, Terrain
from pathprofile.clearance import check_clearance
from pathprofile.profile import build_profile

# The highest hill in the middle of the terrain, which has the widest view and so the most work.
HUB = np.array([0.465, 11.043333, 50])
FAR_M = 30


def against_link(raster: Path, dem: Path, count: int) -> bool:
    with rasterio.open(raster) as file:
        clear_m, marginal_m = file.read((1, 2))
        cells = np.random.default_rng(5).choice(np.flatnonzero(np.isfinite(clear_m)), count)
        rows, cols = np.divmod(cells, file.width)
        lons, lats = file.xy(rows, cols)
    terrain, same, falsely_clear, errors_m = Terrain(dem), 0, 0, []
    for row, col, lat, lon in zip(rows, cols, lats, lons, strict=True):
        link = Link(Site(*HUB), Site(lat, lon, FAR_M), peers.GHZ)
        clearance = check_clearance(link, build_profile(link, terrain))
        mapped = "obstructed" if marginal_m[row, col] > FAR_M else "marginal"
        mapped = "clear" if clear_m[row, col] <= FAR_M else mapped
        same += mapped == clearance.verdict
        falsely_clear += mapped == "clear" != clearance.verdict
        if (needed_m := clearance.masts_needed[1].clear_m) is not None and needed_m <= 100:
            errors_m.append(abs(clear_m[row, col] - needed_m))
    half, most = np.percentile(errors_m, (50, 99))
    print(f"  masts up to 100 m differ by {half:.2f} m at the median, {most:.2f} m at 99 %")
    print(f"  clear on the map but not in link: {falsely_clear} of {count:,} cells")
    return report("  % of verdicts that are link's", 100 * same / count, at_least=99)


def main() -> int:
    quick = arguments(__doc__).parse_args().quick
    met = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for arc_seconds in (3,) if quick else (3, 1):
            dem, out = (
                benchmark_terrain(folder / f"dem{arc_seconds}", arc_seconds),
                folder / "map.tif",
            )
            words = f"-a {HUB[0]},{HUB[1]} --height {HUB[2]}/{FAR_M} --freq {peers.GHZ} --max-km 40"
            own = [
                *PATHPROFILE,
                "visibility",
                *words.split(),
                "--dem",
                dem,
                "--offline",
                "--out",
                out,
            ]
            ours, gdal = medians(
                [own, peers.viewshed_command(dem, HUB, FAR_M, 40_000)], 1 if quick else 5
            )
            print(
                f'{arc_seconds}" terrain: visibility {ours.seconds:.2f} s, {ours.peak_mb:.0f} MB; '
                f"gdal_viewshed {gdal.seconds:.2f} s"
            )
            met.append(
                report("  time over gdal_viewshed's", ours.seconds / gdal.seconds, at_most=10)
            )
            met.append(against_link(out, dem, 1000 if quick else 10_000))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
