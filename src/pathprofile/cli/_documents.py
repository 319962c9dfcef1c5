"""The report and the survey sheets of a link list."""

from collections.abc import Sequence
from pathlib import Path

from pathprofile.cli._reports import Reporting
from pathprofile.errors import InputError
from pathprofile.options.batch import Outcome
from pathprofile.terrain.terrain import Terrain
from pathprofile.writers.link_files import format_of

# A page for each link is held in memory until the document is whole.
MOST_PAGES = 1000


class Documents:
    """Collects outcomes, if any document is asked for."""

    def __init__(self, reporting: Reporting, surveys: Sequence[Path], links: int) -> None:
        self._reporting, self._surveys = reporting, surveys
        self._outcomes: list[Outcome] = []
        paged = reporting.path or any(format_of(path) == "pdf" for path in surveys)
        if paged and links > MOST_PAGES:
            raise InputError(
                f"The list has {links:,} links, but a document with a page for each holds at most "
                f"{MOST_PAGES:,}. Split the list, or write a table with --out.",
                "report" if reporting.path else "survey",
            )

    def add(self, outcome: Outcome) -> None:
        if self._reporting.path or self._surveys:
            self._outcomes.append(outcome._replace(cells=[], line=None, plot=None))

    def contents(self, title: str, terrain: Terrain, warnings: Sequence[str]) -> dict[Path, bytes]:
        reporting, found = self._reporting, {}
        if reporting.path:
            from pathprofile.writers.report.network import Failure, network_report

            pages = [each.page for each in self._outcomes if each.page]
            failed = [Failure(it.number, it.name, it.error) for it in self._outcomes if it.error]
            report = network_report(title, pages, reporting.stamp, terrain, failed, warnings)
            found[reporting.path] = reporting.render(report)
        for path in self._surveys:
            from pathprofile.writers.survey import surveys_bytes

            surveys = [each.survey for each in self._outcomes if each.survey]
            how = format_of(path), reporting.lang, reporting.stamp, terrain
            found[path] = surveys_bytes(title, surveys, *how)
        return found
