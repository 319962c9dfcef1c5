"""Clutter and water from a land-cover raster."""

from dataclasses import replace

import numpy as np

from pathprofile.messages import Message
from pathprofile.model.surroundings import LandCover
from pathprofile.profile.profile import Profile
from pathprofile.terrain.land_cover import classes_along


def add_land_cover(profile: Profile, cover: LandCover) -> Profile:
    edges_m, classes = classes_along(cover.path, profile.path)
    profile = profile.cut(edges_m)
    run = edges_m[1:-1].searchsorted(profile.middles_m)
    table = dict.fromkeys(cover.water_classes, 0.0) | dict(cover.heights_m)
    heights_m = np.array([table.get(each, np.nan) for each in classes.tolist()])[run]
    water = np.isin(classes, cover.water_classes)[run]
    # Where the cover says land, level ground at zero is not sea.
    unlisted = np.isnan(heights_m)
    profile = replace(
        profile,
        clutter_m=np.where(water, 0.0, np.fmax(profile.clutter_m, heights_m)),
        water=np.where(unlisted, profile.water, water),
    )
    if (heights_m > 0).any():
        profile = profile.warned(
            Message(
                "SRTM and Copernicus already hold part of the canopy and roofs, so land-cover "
                "heights count some of them twice. The clearance errs on the safe side."
            )
        )
    if (bare := unlisted & ~profile.water).any():
        strange = sorted(set(classes[run][bare].tolist()) - {-1})
        profile = profile.warned(
            Message(
                "The land cover gives no height for {km:.2f} km of the path, which was taken as "
                "bare. Classes without a height: {classes}.",
                km=float(np.diff(profile.edges_m)[bare].sum()) / 1000,
                classes=", ".join(f"{each:g}" for each in strange[:8]) or "-",
            )
        )
    return profile
