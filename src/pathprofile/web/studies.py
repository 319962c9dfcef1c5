"""The page's one-click studies and its downloads, each within a limit of work."""

import base64
from datetime import date
from pathlib import Path
from typing import Any

from pathprofile.analysis.analyze import analyze
from pathprofile.errors import InputError
from pathprofile.files import safe_stem
from pathprofile.model.link import Site
from pathprofile.options.link import FREQ, build_criteria, build_site, parse_place
from pathprofile.options.surroundings import surroundings
from pathprofile.options.values import A
from pathprofile.planning.heights import find_heights
from pathprofile.web.desk import Asked, Desk
from pathprofile.writers import link_files
from pathprofile.writers.heights import link as heights_writer
from pathprofile.writers.report.stamp import Stamp

MAX_SEARCH_KM = 100
VISIBILITY_KM, _VISIBILITY_CELL_M = 25, 50
# The lowest antenna that the page proposes, to be above people and low trees.
MIN_HEIGHT_M = 10.0
DOWNLOADS = {
    "link.kmz": "application/vnd.google-earth.kmz",
    "profile.png": "image/png",
    "report.pdf": "application/pdf",
    "report.docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "survey.pdf": "application/pdf",
    "survey.xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def _said(asked: Asked, study: Any) -> dict[str, Any]:
    return {
        "reason": asked.translate(study.reason),
        "warnings": [asked.translate(each) for each in study.warnings],
    }


def heights(desk: Desk, asked: Asked) -> dict[str, Any]:
    study = find_heights(asked.link, desk.terrain, min_height_m=MIN_HEIGHT_M)
    return heights_writer.data(study) | _said(asked, study)


def repeaters(desk: Desk, asked: Asked) -> dict[str, Any]:
    from pathprofile.planning.repeaters import find_repeaters
    from pathprofile.writers.repeaters import data

    link = asked.link
    if (km := link.geodesic.length_m / 1000) > MAX_SEARCH_KM:
        raise InputError(
            f"The path is {km:.0f} km long, but the page searches round paths of up to "
            f"{MAX_SEARCH_KM} km. Use `pathprofile repeaters`."
        )
    with desk.long_job():
        study = find_repeaters(link, desk.terrain, count=5)
    return data(study) | _said(asked, study)


def visibility(desk: Desk, asked: Asked) -> dict[str, Any]:
    """The mast that each place needs to reach A."""
    from pathprofile.planning.screening.visibility import visibility as sweep
    from pathprofile.writers.map_tiles import to_mercator
    from pathprofile.writers.visibility import MAST_SHADES, overlay_png

    values = asked.values
    site = build_site(parse_place(asked.places[0], "a"), values, A)
    with desk.long_job():
        found = sweep(
            Site(site.lat, site.lon, site.antenna_agl_m, site.name, ground_m=site.ground_m),
            values.require(FREQ),
            desk.terrain,
            radius_km=VISIBILITY_KM,
            cell_m=_VISIBILITY_CELL_M,
            criteria=build_criteria(values),
            surroundings=surroundings(values),
        )
    west, south, east, north = found.bounds
    picture = base64.b64encode(to_mercator(overlay_png(found), south, north)).decode()
    return {
        "picture": f"data:image/png;base64,{picture}",
        "bounds": [[south, west], [north, east]],
        "key": [[asked.translate(each.label), each.colour] for each in MAST_SHADES],
        "warnings": [asked.translate(each) for each in found.warnings],
    }


def download(desk: Desk, asked: Asked, name: str) -> tuple[str, bytes]:
    """One of DOWNLOADS: the name to save it under, and its bytes."""
    result, path, lang = analyze(asked.link, desk.terrain), Path(name), asked.lang
    day = date.today()
    again = "--report", name, "--lang", lang, "--date", day.isoformat()
    stamp = Stamp(day, desk.command(asked, result, *again))
    with desk.long_job():
        if path.stem == "link":
            content = link_files.kml_bytes(result, path, lang)
        elif path.stem == "profile":
            content = link_files.plot_bytes(result, path, lang)
        else:
            write = link_files.report_bytes if path.stem == "report" else link_files.survey_bytes
            content = write(result, path, lang, stamp, desk.terrain)
    return f"{safe_stem(result.link.title)} {name}", content
