"""Checks of a list's sites for the slips that ruin surveys."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pathprofile.arrays import Floats
from pathprofile.geodesy import WGS84, Geodesic
from pathprofile.messages import Message
from pathprofile.terrain.terrain import Terrain

# Two readings of one tower by GPS or from a map differ by less.
SAME_SITE_M = 50.0
# Terrain error, the vertical error of a hand-held GPS and an antenna's height, together.
ELEVATION_SLACK_M = 75.0
# A site is astray when it is this many times further from the list's centre than it would be
# with a slip undone, and than the list's typical site.
_ASTRAY = 5.0
_ASTRAY_KM = 50.0


class Stated(NamedTuple):
    """A site as a list states it. `name` may be blank; `label` is what a message calls it."""

    name: str
    label: str
    row: int
    lat: float
    lon: float
    elevation_m: float | None = None


Finding = tuple[int, Message]


def name_key(name: str) -> str:
    """Names that differ only in case or spacing are one name."""
    return " ".join(name.casefold().split())


def check_sites(sites: Sequence[Stated], terrain: Terrain | None) -> dict[int, list[Message]]:
    """Warnings by index into `sites`. Nothing is downloaded, and nothing is corrected."""
    found: dict[int, list[Message]] = defaultdict(list)
    if not sites:
        return {}
    lat, lon = np.array([(site.lat, site.lon) for site in sites]).T
    ground_m = terrain.heights_m(lat, lon) if terrain else np.full(len(sites), np.nan)
    for index, message in (
        *_slips(sites, lat, lon, ground_m, terrain),
        *_against_terrain(sites, ground_m),
        *_namesakes(sites),
    ):
        found[index].append(message)
    return dict(found)


def _slips(
    sites: Sequence[Stated], lat: Floats, lon: Floats, ground_m: Floats, terrain: Terrain | None
) -> Iterator[Finding]:
    """Sites that would join the others, or come ashore, with a sign or a swap undone."""
    distinct = np.unique(np.stack((lat, lon), axis=1), axis=0)
    centre_lat, centre_lon = np.quantile(distinct, 0.5, axis=0, method="lower")

    def from_centre_km(lats: Floats, lons: Floats) -> Floats:
        ones = np.ones(len(lats))
        return np.asarray(WGS84.inv(lons, lats, centre_lon * ones, centre_lat * ones)[2]) / 1000

    away_km = from_centre_km(lat, lon)
    typical_km = float(np.median(from_centre_km(distinct[:, 0].copy(), distinct[:, 1].copy())))
    astray = (away_km > max(_ASTRAY * typical_km, _ASTRAY_KM)) & (len(distinct) > 2)
    adrift = ((ground_m == 0) | np.isnan(ground_m)) & (terrain is not None)
    for swap, new_lat, new_lon in (False, -lat, lon), (False, lat, -lon), (True, lon, lat):
        todo = ((astray | adrift) & (np.abs(new_lat) <= 90)).nonzero()[0]
        if not len(todo):
            continue
        better = astray[todo] & (
            _ASTRAY * from_centre_km(new_lat[todo], new_lon[todo]) < away_km[todo]
        )
        if terrain:
            better |= adrift[todo] & (terrain.heights_m(new_lat[todo], new_lon[todo]) > 0)
        for index in todo[better].tolist():
            astray[index] = adrift[index] = False
            yield index, _slip(sites[index], swap, f"{new_lat[index]:.6f}, {new_lon[index]:.6f}")


def _slip(site: Stated, swap: bool, likely: str) -> Message:
    values = {"site": site.label, "given": f"{site.lat:.6f}, {site.lon:.6f}", "likely": likely}
    if swap:
        return Message(
            "Site {site} is at {given}, but {likely} fits better. Are latitude and longitude "
            "swapped?",
            **values,
        )
    return Message(
        "Site {site} is at {given}, but {likely} fits better. Was a minus sign lost or added?",
        **values,
    )


def _against_terrain(sites: Sequence[Stated], ground_m: Floats) -> Iterator[Finding]:
    for index, (site, mapped_m) in enumerate(zip(sites, ground_m.tolist(), strict=True)):
        if mapped_m == 0:
            sea = Message(
                "Site {site} is in the sea or on water. Check for a lost minus sign.",
                site=site.label,
            )
            yield index, sea
        if site.elevation_m is not None and abs(site.elevation_m - mapped_m) > ELEVATION_SLACK_M:
            elevation = Message(
                "The elevation of {site} is stated as {stated:.0f} m, but the terrain has "
                "{mapped:.0f} m. Check the coordinates and the unit.",
                site=site.label,
                stated=site.elevation_m,
                mapped=mapped_m,
            )
            yield index, elevation
        if site.lat.is_integer() and site.lon.is_integer():
            whole = Message(
                "Site {site} is at whole degrees, {lat:.0f}, {lon:.0f}. Were the decimals lost?",
                site=site.label,
                lat=site.lat,
                lon=site.lon,
            )
            yield index, whole


def _namesakes(sites: Sequence[Stated]) -> Iterator[Finding]:
    by_name = defaultdict(list)
    for index, site in enumerate(sites):
        if site.name:
            by_name[name_key(site.name)].append(index)
    for indices in by_name.values():
        first = sites[indices[0]]
        far = {i: m for i in indices[1:] if (m := _apart_m(first, sites[i])) > SAME_SITE_M}
        if not far:
            continue
        # Either could be the wrong one, so every use of the name is told.
        rival = next(iter(far))
        for index in indices:
            other = first if index in far else sites[rival]
            message = Message(
                "The name {site} is also used in row {row}, for a place {km:.2f} km away.",
                site=sites[index].name,
                row=other.row,
                km=_apart_m(sites[index], other) / 1000,
            )
            yield index, message


def _apart_m(one: Stated, other: Stated) -> float:
    if (one.lat, one.lon) == (other.lat, other.lon):
        return 0.0
    return Geodesic(one.lat, one.lon, other.lat, other.lon).length_m
