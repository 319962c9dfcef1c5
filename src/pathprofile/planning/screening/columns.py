"""The table in which the kernels get their places: a row a place."""

import math

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.geodesy import WGS84

# Earth-centred metres, and the sines and cosines that turn them into east, north and up.
X, Y, Z, SIN_LAT, COS_LAT, SIN_LON, COS_LON = range(7)
# The place among the posts, and the rows and columns in a metre to the east and to the north.
ROW, COL, ROW_EAST, COL_EAST, ROW_NORTH, COL_NORTH = range(7, 13)
# Degrees; their tangent, as `Geodesic.nodes` takes it; surveyed ground or NaN; antenna height.
LAT, STEEPNESS, SURVEYED, MAST = range(13, 17)
COUNT = 17


def frames(lat: Floats, lon: Floats) -> tuple[Floats, Floats, Floats]:
    """The columns from X to COS_LON, and the metres in a degree to the north and to the east."""
    sin_lat, cos_lat = np.sin(np.radians(lat)), np.cos(np.radians(lat))
    sin_lon, cos_lon = np.sin(np.radians(lon)), np.cos(np.radians(lon))
    squash = 1 - WGS84.es * sin_lat**2
    across_m = WGS84.a / np.sqrt(squash)
    axis_m, z = across_m * cos_lat, across_m * (1 - WGS84.es) * sin_lat
    table = np.column_stack(
        (axis_m * cos_lon, axis_m * sin_lon, z, sin_lat, cos_lat, sin_lon, cos_lon)
    )
    return table, math.radians(1 - WGS84.es) * across_m / squash, np.radians(axis_m)
