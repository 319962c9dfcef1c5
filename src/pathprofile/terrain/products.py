"""The elevation products that can be downloaded without a login."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Product:
    """`error_m` is the terrain error allowance; `credit` is the notice that its use requires.

    `mirrors` pairs an address with the name that the file is kept under, best first. In both,
    {tile} stands for S07E110 and {corner} for S07_00_E110_00. `tile_mb` is a rough size.
    """

    key: str
    title: str
    error_m: float
    credit: str
    tile_mb: int
    mirrors: tuple[tuple[str, str], ...]


SRTM = Product(
    key="srtm",
    title="SRTM",
    error_m=10.0,
    credit="SRTM elevation data courtesy of NASA, NGA and the U.S. Geological Survey.",
    tile_mb=12,
    mirrors=(
        (
            "https://step.esa.int/auxdata/dem/SRTMGL1/{tile}.SRTMGL1.hgt.zip",
            "{tile}.SRTMGL1.hgt.zip",
        ),
        (
            "https://opentopography.s3.sdsc.edu/raster/SRTM_GL1/SRTM_GL1_srtm/{tile}.tif",
            "{tile}.SRTMGL1.tif",
        ),
    ),
)


def _copernicus(cell_m: int, tile_mb: int) -> Product:
    # Files are named by their spacing in tenths of an arc second.
    stem = f"Copernicus_DSM_COG_{cell_m // 3}_{{corner}}_DEM"
    address = f"https://copernicus-dem-{cell_m}m.s3.amazonaws.com/{stem}/{stem}.tif"
    return Product(
        key=f"copernicus-{cell_m}",
        title=f"Copernicus GLO-{cell_m}",
        error_m=4.0,
        credit=(
            f"Produced using Copernicus WorldDEM-{cell_m} © DLR e.V. 2010-2014 and © Airbus "
            "Defence and Space GmbH 2014-2018 provided under COPERNICUS by the European Union and "
            "ESA; all rights reserved. The organisations in charge of the Copernicus programme by "
            "law or by delegation do not incur any liability for any use of the Copernicus "
            f"WorldDEM-{cell_m}."
        ),
        tile_mb=tile_mb,
        mirrors=((address, f"{stem}.tif"),),
    )


COPERNICUS_30 = _copernicus(30, tile_mb=46)
COPERNICUS_90 = _copernicus(90, tile_mb=5)

PRODUCTS = (SRTM, COPERNICUS_30, COPERNICUS_90)
