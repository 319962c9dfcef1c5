"""Holes that a raster does not declare.

Mosaics and warps fill what they lack with one value, mostly 0, which would pass for the sea and
clear any path. Unlike a shore, the edge of such a hole is a wall nearly all the way round.
"""

import numpy as np

from pathprofile.arrays import Singles

_LEAST_WALL_M, _WALL_CELLS, _WALLED_SHARE = 50.0, 2.0, 0.75
_FILLS_TRIED = 3
_SIDES = (np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])
_NEIGHBOURS = (*_SIDES, *(pair[::-1] for pair in _SIDES))


def void_holes(block: Singles, cell_m: float) -> None:
    """Set each level area at or below zero that lies behind walls to NaN."""
    wall_m, low = max(_LEAST_WALL_M, _WALL_CELLS * cell_m), block <= 0
    if not low.any():
        return
    high = block > wall_m
    feet = np.concatenate([block[here][low[here] & high[there]] for here, there in _NEIGHBOURS])
    fills, counts = np.unique(feet, return_counts=True)
    for fill in fills[np.argsort(-counts)[:_FILLS_TRIED]]:
        from scipy.ndimage import label

        level = block == fill
        areas, count = label(level)
        edge, walled = np.zeros(count + 1), np.zeros(count + 1)
        for here, there in _NEIGHBOURS:
            at_edge = level[here] & ~level[there] & ~np.isnan(block[there])
            edge += np.bincount(areas[here][at_edge], minlength=count + 1)
            walled += np.bincount(areas[here][at_edge & high[there]], minlength=count + 1)
        block[(walled > _WALLED_SHARE * edge)[areas]] = np.nan
