"""One analysed link as a file of the format that a name's extension asks for.

Each writer is imported when it is used, since `link --json` needs none of them.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from pathprofile.analysis.result import Result
from pathprofile.errors import InputError
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.translation import translator

if TYPE_CHECKING:
    from pathprofile.writers.report.stamp import Stamp


def format_of(path: Path) -> str:
    return path.suffix.lower()[1:]


def plot_bytes(result: Result, path: Path, lang: str = "en") -> bytes:
    from pathprofile.writers.profile_plot import profile_plot

    return profile_plot(result, format_of(path), translator(lang))


def kml_bytes(result: Result, path: Path, lang: str = "en") -> bytes:
    from pathprofile.writers.kml import link_kml, link_kmz

    if format_of(path) == "kml":
        return link_kml(result)
    if format_of(path) != "kmz":
        raise InputError(f"{path} is not a Google Earth file. End it with .kml or .kmz.", "kml")
    return link_kmz(result, plot_bytes(result, path.with_suffix(".png"), lang))


def report_bytes(result: Result, path: Path, lang: str, stamp: "Stamp", terrain: Terrain) -> bytes:
    from pathprofile.writers.report import render
    from pathprofile.writers.report.link import link_report

    return render(link_report(result, stamp, terrain), format_of(path), lang)


def survey_bytes(result: Result, path: Path, lang: str, stamp: "Stamp", terrain: Terrain) -> bytes:
    from pathprofile.writers import survey

    return survey.survey_bytes(result, format_of(path), lang, stamp, terrain)
