"""The output options that every study takes."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pathprofile.cli.outputs import KML_SUFFIXES, PLOT_SUFFIXES
from pathprofile.cli.shared import FILE, Command, check_outputs, json_flag
from pathprofile.files import write_all

if TYPE_CHECKING:
    from pathprofile.writers.kml import Document

Translate = Callable[[str], str]


@dataclass(frozen=True)
class StudyOutputs:
    """What the user asked for."""

    plot: Path | None
    kml: Path | None
    as_json: bool

    def check(self, inputs: Iterable[str | Path]) -> None:
        """Refuse an output that cannot be written, or that is an input, before any work."""
        check_outputs([("plot", self.plot, PLOT_SUFFIXES), ("kml", self.kml, KML_SUFFIXES)], inputs)

    def write(
        self,
        plot: Callable[[str, Translate], bytes],
        kml: Callable[[bytes | None], "Document"],
        report: Any = None,
    ) -> None:
        """Call only the makers that are needed: `plot(format, translate)` and `kml(plot_png)`."""
        contents = {}
        if self.plot:
            contents[self.plot] = plot(self.plot.suffix.lower()[1:], str)
        if self.kml:
            packed = self.kml.suffix.lower() == ".kmz"
            contents[self.kml] = kml(plot("png", str)).kmz() if packed else kml(None).kml()
        write_all(contents)


def study_outputs(command: Command) -> Command:
    """Add --plot, --kml, --report, --lang and --json. They arrive together as `outputs`."""

    @functools.wraps(command)
    def collect(plot: Path | None, kml: Path | None, as_json: bool, **arguments: Any) -> Any:
        return command(outputs=StudyOutputs(plot, kml, as_json), **arguments)

    wrapped: Command = json_flag(collect)
    for flag, text in (
        ("--kml", "Write the study for Google Earth: .kml, .kmz."),
        ("--plot", "Write the plot: .png, .svg, .pdf."),
    ):
        wrapped = click.option(flag, type=FILE, metavar="FILE", help=text)(wrapped)
    return wrapped
