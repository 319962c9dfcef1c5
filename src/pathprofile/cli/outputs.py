"""The files that one analysed link can be written to."""

from pathlib import Path

from pathprofile.analysis.result import Result

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
KML_SUFFIXES = (".kml", ".kmz")


def plot_bytes(result: Result, path: Path) -> bytes:
    from pathprofile.writers.profile_plot import profile_plot

    return profile_plot(result, path.suffix.lower()[1:])


def kml_bytes(result: Result, path: Path) -> bytes:
    from pathprofile.writers.kml import link_kml, link_kmz

    if path.suffix.lower() == ".kml":
        return link_kml(result)
    return link_kmz(result, plot_bytes(result, path.with_suffix(".png")))
