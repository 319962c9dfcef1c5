"""What Python users get beyond the analysis: display in Jupyter, files, and link lists."""

import datetime
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path

from pathprofile.analysis import analyze as stages
from pathprofile.analysis import result as analysed
from pathprofile.errors import InputError
from pathprofile.files import check_writable, write_all
from pathprofile.model.link import Link
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers import link_files
from pathprofile.writers.report.stamp import Stamp

File = str | os.PathLike[str]


@dataclass(frozen=True, eq=False, repr=False)
class Result(analysed.Result):
    """One analysed link. Jupyter shows it as its verdict, plot and table.

    The extension of a file chooses its format. `lang` is "en" or "id"; `date` is that of the
    magnetic azimuths, and today unless given.
    """

    _terrain: Terrain

    def save_plot(self, file: File, *, lang: str = "en") -> None:
        """Write the profile plot: .png, .svg or .pdf."""
        _save(file, lambda path: link_files.plot_bytes(self, path, lang))

    def save_kml(self, file: File) -> None:
        """Write the link for Google Earth: .kml or .kmz."""
        _save(file, lambda path: link_files.kml_bytes(self, path))

    def save_report(
        self, file: File, *, lang: str = "en", date: datetime.date | None = None
    ) -> None:
        """Write the report: .pdf, .docx or .html."""
        stamp = Stamp(date) if date else Stamp()
        _save(file, lambda path: link_files.report_bytes(self, path, lang, stamp, self._terrain))

    def save_survey(
        self, file: File, *, lang: str = "en", date: datetime.date | None = None
    ) -> None:
        """Write the survey sheet: .pdf, .kmz, .gpx or .xlsx."""
        from pathprofile.options.surroundings import check_not_filled_in

        check_not_filled_in(Path(file).expanduser())
        stamp = Stamp(date) if date else Stamp()
        _save(file, lambda path: link_files.survey_bytes(self, path, lang, stamp, self._terrain))

    def _repr_html_(self) -> str:
        from pathprofile.writers.profile_plot import profile_plot
        from pathprofile.writers.report import Banner, Bullets, Picture, Report
        from pathprofile.writers.report.as_html import fragment
        from pathprofile.writers.report.link import PROFILE, site_table

        blocks = (
            Banner(self.verdict, self.reason),
            Picture(partial(profile_plot, self), PROFILE),
            site_table(self, datetime.date.today()),
            Bullets("Warnings", self.warnings),
        )
        return fragment(Report("", "", blocks))


def _save(file: File, make: Callable[[Path], bytes]) -> None:
    path = Path(file).expanduser()
    check_writable(path)
    write_all({path: make(path)})


def analyze(link: Link, terrain: Terrain) -> Result:
    """Profile, clearance, budget and availability of one link."""
    if not isinstance(terrain, Terrain):
        raise InputError(f"{terrain!r} is not a Terrain. Give Terrain(file or folder).", "dem")
    found = stages.analyze(link, terrain)
    parts = {field.name: getattr(found, field.name) for field in fields(found)}
    return Result(**parts, _terrain=terrain)


def read_links(
    file: File,
    *,
    sites: File | Iterable[File] = (),
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    **options: object,
) -> list[Link]:
    """The links of a list, in any form that `pathprofile batch` reads.

    `options` are the command's, with _ for -, and stand in for missing cells: `height=30`,
    `rain_zone="P"`. `columns` gives headers by key, as --column does. A row that cannot be read
    is an error, and doubts are Python warnings.
    """
    import warnings

    from pathprofile.options import network
    from pathprofile.options.link import LINK_OPTIONS
    from pathprofile.options.values import LIST_SEPARATOR, Values

    def text(value: object) -> str:
        return LIST_SEPARATOR.join(map(str, value if isinstance(value, list) else [value]))

    texts = {name.replace("_", "-"): text(it) for name, it in options.items() if it is not None}
    lists = [sites] if isinstance(sites, str | os.PathLike) else sites
    found = network.read_links(
        Path(file),
        Values.of(texts, LINK_OPTIONS),
        sites=[Path(each) for each in lists],
        sheet=sheet,
        columns=columns,
    )
    links, doubts = [], list[str](found.listing.warnings)
    for row in found:
        if row.link is None:
            raise InputError(f"{file}, row {row.number}: {row.error}")
        links.append(row.link)
        doubts += [f"{file}, row {row.number}: {each}" for each in row.warnings]
    for doubt in doubts:
        warnings.warn(str(doubt), stacklevel=2)
    return links
