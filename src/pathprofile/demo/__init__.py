"""Two real links in Campbell County, Tennessee, on the SRTM sample that matplotlib ships."""

from dataclasses import dataclass
from pathlib import Path

from pathprofile.files import replacing

# The sample's stored `ymin` is wrong. These are the outer edges of its first cell; row 0 is north.
_NORTH, _WEST, _CELL_DEG = 36.44625, -84.41375, 1 / 1200

_CROSS_MOUNTAIN = "36.19833,-84.23056"
_SHARED = {"height": "30", "freq": "15", "antenna": "A15S06HAC", "power": "20", "threshold": "-75"}


@dataclass(frozen=True)
class DemoLink:
    """`options` are `link`'s, by name; `stem` names its files."""

    stem: str
    a: str
    b: str
    options: dict[str, str]


DEMO_LINKS = tuple(
    DemoLink(town.lower(), _CROSS_MOUNTAIN, place, {"name": f"Cross Mountain/{town}", **_SHARED})
    for town, place in [("Jacksboro", "36.33008,-84.18382"), ("LaFollette", "36.38286,-84.11993")]
)


def write_demo_terrain(path: Path) -> None:
    """Write the sample as a GeoTIFF."""
    import rasterio
    from matplotlib.cbook import get_sample_data
    from numpy import load

    with load(str(get_sample_data("jacksboro_fault_dem.npz", asfileobj=False))) as sample:
        heights_m = sample["elevation"]
    rows, cols = heights_m.shape
    grid = rasterio.Affine(_CELL_DEG, 0, _WEST, 0, -_CELL_DEG, _NORTH)
    with (
        replacing(path) as scratch,
        rasterio.open(scratch, "w", "GTiff", cols, rows, 1, "EPSG:4326", grid, "int16") as file,
    ):
        file.write(heights_m, 1)
        file.update_tags(SOURCE="SRTM")
