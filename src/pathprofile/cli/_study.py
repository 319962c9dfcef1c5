"""The output options that every study takes."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pathprofile.cli._reports import Reporting, report_options
from pathprofile.cli.outputs import KML_SUFFIXES, PLOT_SUFFIXES
from pathprofile.cli.shared import FILE, Command, check_outputs, json_flag
from pathprofile.files import write_all
from pathprofile.writers.translation import Translate

if TYPE_CHECKING:
    from pathprofile.writers.kml import Document
    from pathprofile.writers.report import Report
    from pathprofile.writers.report.stamp import Stamp

__all__ = ["StudyOutputs", "Translate", "study_outputs"]


@dataclass(frozen=True)
class StudyOutputs:
    """What the user asked for."""

    plot: Path | None
    kml: Path | None
    as_json: bool
    reporting: Reporting

    def check(self, inputs: Iterable[str | Path]) -> None:
        """Refuse an output that cannot be written, or that is an input, before any work."""
        pictures = ("plot", self.plot, PLOT_SUFFIXES), ("kml", self.kml, KML_SUFFIXES)
        check_outputs([*pictures, self.reporting.output], inputs)

    def write(
        self,
        plot: Callable[[str, Translate], bytes],
        kml: Callable[[bytes | None], "Document"],
        report: Callable[["Stamp"], "Report"],
    ) -> None:
        """Call only those needed of `plot(format, translate)`, `kml(png)`, `report`."""
        contents, reporting = {}, self.reporting
        if self.plot:
            contents[self.plot] = plot(self.plot.suffix.lower()[1:], reporting.translate)
        if self.kml:
            packed = self.kml.suffix.lower() == ".kmz"
            contents[self.kml] = (
                kml(plot("png", reporting.translate)).kmz() if packed else kml(None).kml()
            )
        if reporting.path:
            contents[reporting.path] = reporting.render(report(reporting.stamp))
        write_all(contents)


def study_outputs(command: Command) -> Command:
    """Add --plot, --kml, --json and the report's options as `outputs`. Put it below `takes`."""

    @functools.wraps(command)
    def collect(
        plot: Path | None, kml: Path | None, as_json: bool, reporting: Reporting, **arguments: Any
    ) -> Any:
        return command(outputs=StudyOutputs(plot, kml, as_json, reporting), **arguments)

    wrapped: Command = report_options(json_flag(collect))
    for flag, text in (
        ("--kml", "Write the study for Google Earth: .kml, .kmz."),
        ("--plot", "Write the plot: .png, .svg, .pdf."),
    ):
        wrapped = click.option(flag, type=FILE, metavar="FILE", help=text)(wrapped)
    return wrapped
