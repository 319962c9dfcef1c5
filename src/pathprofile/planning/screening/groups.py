"""Cutting many paths into groups, each with a scene that fits in memory."""

from collections.abc import Iterator

import numpy as np

from pathprofile.arrays import Floats, Ints
from pathprofile.planning.screening.scene import Box, Window, unwrapped
from pathprofile.planning.screening.study import Study

_FEWEST_TO_SPLIT = 64


def groups(
    study: Study,
    lat: Floats,
    lon: Floats,
    a: Ints,
    b: Ints,
    longest_m: float,
    whole: Window | None = None,
) -> Iterator[tuple[Ints, Window | None]]:
    """Indices into the paths from places `a` to places `b`, with their window if one is of use.

    `whole` is a window that is known to fit, and to hold them all.
    """
    if whole and len(a):
        yield np.arange(len(a)), whole
        return
    todo = [np.arange(len(a))] if len(a) else []
    while todo:
        chosen = todo.pop()
        used = np.zeros(len(lat), dtype=bool)
        used[a[chosen]] = used[b[chosen]] = True
        window = study.window(Box.holding(lat[used], lon[used], longest_m))
        if window is None or (study.fits(window) and study.pays(window, len(chosen))):
            yield chosen, window
            continue
        around = unwrapped(lon, window.box.west)
        ends = [values[end[chosen]] for values in (lat, around) for end in (a, b)]
        # Whichever way a path runs, it is its box that counts.
        sides = [pick(*ends[i : i + 2]) for i in (0, 2) for pick in (np.minimum, np.maximum)]
        widest = max(sides, key=np.ptp)
        lower = widest <= (widest.min() + widest.max()) / 2
        if len(chosen) < _FEWEST_TO_SPLIT or lower.all():
            yield chosen, None
        else:
            todo += [chosen[~lower], chosen[lower]]
