"""The sheet that a surveyor takes out: to read, to navigate by, or to fill in."""

from collections.abc import Sequence
from importlib import import_module

from pathprofile.analysis.result import Result
from pathprofile.errors import InputError
from pathprofile.planning.survey import Survey, plan_survey
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.report.stamp import Stamp


def survey_bytes(
    result: Result, fmt: str, lang: str, stamp: Stamp, terrain: Terrain | None = None
) -> bytes:
    """One link's sheet as pdf, kmz, gpx or xlsx. `terrain` shades the PDF's map."""
    return surveys_bytes(result.link.title, [plan_survey(result)], fmt, lang, stamp, terrain)


def surveys_bytes(
    title: str,
    surveys: Sequence[Survey],
    fmt: str,
    lang: str,
    stamp: Stamp,
    terrain: Terrain | None = None,
) -> bytes:
    if fmt not in ("pdf", "kmz", "gpx", "xlsx"):
        raise InputError(f"{fmt!r} is not a survey format. Use pdf, kmz, gpx or xlsx.", "survey")
    extra = (terrain,) if fmt == "pdf" else ()
    written: bytes = import_module(f"{__name__}.as_{fmt}").write(
        title, surveys, lang, stamp, *extra
    )
    return written
