"""From a link list's records to their results: the step that runs in worker processes."""

import os
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from pathprofile.analysis.analyze import analyze
from pathprofile.analysis.result import Result
from pathprofile.errors import DownloadError, PathprofileError
from pathprofile.model.link import Link
from pathprofile.options.link import LINK_OPTIONS
from pathprofile.options.network import LinkRow, explain, link_row
from pathprofile.options.terrain import DEM, OFFLINE, TERRAIN_OPTIONS, build_terrain
from pathprofile.options.values import A, B, Values
from pathprofile.readers.records import LinkRecord
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.link_table import balloon_rows, in_order, result_cells
from pathprofile.writers.table import Cell
from pathprofile.writers.translation import translator

if TYPE_CHECKING:
    from pathprofile.planning.survey import Survey
    from pathprofile.writers.kml.network import NetworkLink
    from pathprofile.writers.report.network import LinkPage

_OPTIONS = (*LINK_OPTIONS, *TERRAIN_OPTIONS)
_MAX_TERRAINS = 2


class Outcome(NamedTuple):
    """One row's results. `cells` follow `LINK_COLUMNS`, then the list's extra columns."""

    number: int
    name: str
    verdict: str | None
    error: str | None
    warnings: tuple[str, ...]
    cells: list[Cell]
    line: "NetworkLink | None" = None
    plot: bytes | None = None
    page: "LinkPage | None" = None
    survey: "Survey | None" = None


class Job:
    """Call it with records for their outcomes. It pickles as its options, without any terrain.

    With `report_day`, each outcome has its page of a report of that date.
    """

    def __init__(
        self,
        values: Values,
        *,
        lines: bool = False,
        plot_format: str | None = None,
        report_day: date | None = None,
        surveys: bool = False,
        lang: str = "en",
        terrain: Terrain | None = None,
    ) -> None:
        self.values, self.lines, self.plot_format = values, lines, plot_format
        self.report_day, self.surveys, self.lang = report_day, surveys, lang
        self._terrains = {values.text(DEM): terrain} if terrain else {}

    def __reduce__(self) -> tuple[Any, ...]:
        wanted = ("lines", "plot_format", "report_day", "surveys", "lang")
        again = partial(_job, **{name: getattr(self, name) for name in wanted})
        return again, (self.texts(),)

    def texts(self) -> dict[str, str]:
        """The options by name. An `Option` is known by identity, so it cannot itself be sent."""
        return {
            option.name + suffix: text
            for option in _OPTIONS
            for suffix, end in (("", None), ("-a", A), ("-b", B))
            if (text := self.values.text(option, end)) is not None
        }

    def __call__(self, records: Sequence[LinkRecord]) -> list[Outcome]:
        return [self._outcome(record) for record in records]

    def _outcome(self, record: LinkRecord) -> Outcome:
        row = link_row(record, self.values)
        error, result = row.error, None
        plot = page = survey = None
        cells = _stated_cells(record, row)
        try:
            if row.link:
                result = self._analyze(row.link, row.values)
                cells |= result_cells(result)
                plot, page = self._plot(result), self._page(result, row)
                survey = self._survey(result)
        except PathprofileError as fault:
            error = explain(fault)
        except Exception as fault:
            if os.environ.get("PATHPROFILE_DEBUG"):
                raise
            error = f"pathprofile failed unexpectedly ({type(fault).__name__}: {fault})."
        warnings = tuple(
            dict.fromkeys(map(str, row.warnings + (result.warnings if result else ())))
        )
        cells |= {"error": error and f"Row {row.number}: {error}", "warnings": " | ".join(warnings)}
        return Outcome(
            row.number,
            row.name,
            result.verdict.value if result else None,
            error,
            warnings,
            [*in_order(cells), *row.extras.values()],
            _line(record, row, result, cells) if self.lines else None,
            plot,
            page,
            survey,
        )

    def _analyze(self, link: Link, values: Values) -> Result:
        dem = values.text(DEM)
        if dem not in self._terrains:
            if len(self._terrains) >= _MAX_TERRAINS:  # Each has a cache of its own.
                self._terrains.popitem()
            self._terrains[dem] = build_terrain(values)
        try:
            return analyze(link, self._terrains[dem])
        except DownloadError:
            # Every later row would sit through the same retries.
            self._terrains[dem] = build_terrain(Values({(OFFLINE, None): "yes"}).over(values))
            raise

    def _plot(self, result: Result) -> bytes | None:
        if not self.plot_format:
            return None
        from pathprofile.writers.profile_plot import profile_plot

        return profile_plot(result, self.plot_format, translator(self.lang))

    def _page(self, result: Result, row: LinkRow) -> "LinkPage | None":
        if not self.report_day:
            return None
        from pathprofile.writers.report.network import link_page

        return link_page(result, self.lang, self.report_day, row.warnings)

    def _survey(self, result: Result) -> "Survey | None":
        if not self.surveys:
            return None
        from pathprofile.planning.survey import plan_survey

        return plan_survey(result)


def _job(texts: dict[str, str], **wanted: Any) -> Job:
    return Job(Values.of(texts, _OPTIONS), **wanted)


def _stated_cells(record: LinkRecord, row: LinkRow) -> dict[str, Cell]:
    """What is known of a row even if it cannot be analysed."""
    cells: dict[str, Cell] = {"row": row.number, "name": row.name}
    for letter, end in zip("ab", record.ends, strict=True):
        cells[f"site_{letter}"] = end.name
        cells[f"lat_{letter}"], cells[f"lon_{letter}"] = end.place or (None, None)
    if link := row.link:
        cells["distance_km"] = link.geodesic.length_m / 1000
        cells["frequency_ghz"] = link.frequency_ghz
        cells["height_a_m"], cells["height_b_m"] = link.a.antenna_agl_m, link.b.antenna_agl_m
    return cells


def _line(
    record: LinkRecord, row: LinkRow, result: Result | None, cells: dict[str, Cell]
) -> "NetworkLink | None":
    from pathprofile.writers.kml.network import End, NetworkLink

    rows = balloon_rows(cells) + [(header, text) for header, text in row.extras.items() if text]
    a, b = record.ends
    if not (a.place and b.place):
        return None
    if result is None:
        return NetworkLink(row.name, End(a.name, *a.place), End(b.name, *b.place), None, rows)
    near = End(a.name, *a.place, result.a.antenna_asl_m)
    far = End(b.name, *b.place, result.b.antenna_asl_m)
    # So that the file, read as a link list, gives these links and not the defaults'.
    data = [(key, str(cells[key])) for key in ("height_a_m", "height_b_m", "frequency_ghz")]
    return NetworkLink(row.name, near, far, result.verdict, rows, result.clearance.k, data)
