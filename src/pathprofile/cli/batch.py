"""`pathprofile batch`"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import click

from pathprofile.cli import outputs
from pathprofile.cli._documents import Documents
from pathprofile.cli._lists import Lists, link_list_options
from pathprofile.cli._parts import resumable, scheduler_option
from pathprofile.cli._reports import Reporting, report_options, survey_option
from pathprofile.cli.progress import progress_bar
from pathprofile.cli.shared import FILE, check_outputs, open_terrain, takes
from pathprofile.files import make_folder, safe_stem, write_all
from pathprofile.model.criteria import Verdict
from pathprofile.options.batch import Job, Outcome
from pathprofile.options.batch_run import BatchRun
from pathprofile.options.link import LINK_OPTIONS, NAME
from pathprofile.options.network import LinkList
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import Values
from pathprofile.writers.link_table import LINK_COLUMNS, summary_table, with_extras
from pathprofile.writers.table import TABLE_SUFFIXES, open_table
from pathprofile.writers.terminal import printable

Sink = Callable[[Outcome], None]

# With a table to hold them all, the terminal shows only the first few.
_SHOWN = 10
# A list this short is done before its progress could be read.
_QUICK = 200


@click.command()
@click.argument("file", type=FILE)
@click.option(
    "--out",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Write the results: .csv, .tsv, .xlsx, .jsonl, .geojson. May be repeated.",
)
@click.option("--kml", type=FILE, metavar="FILE", help="Write the network: .kml, .kmz.")
@click.option("--plots", type=FILE, metavar="FOLDER", help="Write each link's profile plot.")
@click.option(
    "--plot-format",
    type=click.Choice([suffix[1:] for suffix in outputs.PLOT_SUFFIXES], case_sensitive=False),
    default="png",
    help="For --plots. Default: png.",
)
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="Processes. Default: all cores.")
@scheduler_option
@link_list_options
@takes(*(option for option in LINK_OPTIONS if option is not NAME), *TERRAIN_OPTIONS)
@report_options
@survey_option
def command(
    file: Path,
    out: tuple[Path, ...],
    kml: Path | None,
    plots: Path | None,
    plot_format: str,
    jobs: int | None,
    scheduler: str | None,
    lists: Lists,
    values: Values,
    reporting: Reporting,
    survey: tuple[Path, ...],
) -> int:
    """Analyse every link in a list: CSV, Excel, ODS, KML, KMZ, GPX or GeoJSON.

    Any option of a link can also be a column, and a row's value wins. A row that cannot be
    analysed keeps its place, with the reason in `error`; the exit status is then 1. An
    interrupted run resumes when it is started again.

    \b
    pathprofile batch links.xlsx --sites sites.kmz --out results.xlsx --kml network.kmz
    """
    wanted = [*(("out", path, TABLE_SUFFIXES) for path in out), ("kml", kml, outputs.KML_SUFFIXES)]
    wanted += [reporting.output, *(("survey", path, outputs.SURVEY_SUFFIXES) for path in survey)]
    inputs: list[str | Path] = [file, *lists.site_files, *values.files()]
    check_outputs(wanted, inputs)
    terrain = open_terrain(values)
    links = lists.links(file, values, terrain, own_terrain=True)
    check_outputs(wanted, links.files())
    documents = Documents(reporting, survey, len(links))
    job = Job(
        values,
        lines=bool(kml),
        plot_format=plot_format if plots else None,
        report_day=reporting.day if reporting.path else None,
        surveys=bool(survey),
        lang=reporting.lang,
        terrain=terrain,
    )
    columns = with_extras(LINK_COLUMNS, links.listing.extra_headers)
    run = BatchRun(job, links.listing.records, jobs, scheduler)
    journal = run.journal(terrain, [file, *lists.site_files, *links.files()], lists)
    with resumable(journal, len(run.parts)), ExitStack() as stack:
        summary = _Summary(everything=not out)
        sinks: list[Sink] = [summary.add, documents.add]
        if plots:
            sinks.append(_plots(plots, plot_format, len(links)))
        tables = [stack.enter_context(open_table(path, columns)) for path in out]
        if kml:
            sinks.append(stack.enter_context(_network(kml, file, links)))
        report = stack.enter_context(progress_bar("Links"))
        outcomes = stack.enter_context(closing(run.outcomes(journal)))
        for done, outcome in enumerate(outcomes, 1):
            for write in tables:
                write(outcome.cells)
            for sink in sinks:
                sink(outcome)
            if plots or reporting.path or len(links) > _QUICK:
                report(done, len(links))
        write_all(documents.contents(file.stem, terrain, links.listing.warnings))
    summary.show()
    return 1 if summary.errors else 0


def _plots(folder: Path, suffix: str, count: int) -> Sink:
    """Each plot is named by its place in the list, so that namesakes cannot collide."""
    make_folder(folder)
    numbers = iter(range(1, count + 1))

    def add(outcome: Outcome) -> None:
        name = f"{next(numbers):0{len(str(count))}} {safe_stem(outcome.name)}.{suffix}"
        if outcome.plot:
            write_all({folder / name: outcome.plot})

    return add


@contextmanager
def _network(path: Path, file: Path, links: LinkList) -> Iterator[Sink]:
    from pathprofile.writers.kml.network import End, NetworkMap

    network = NetworkMap(file.stem, links.listing.warnings)
    yield lambda outcome: network.add(outcome.line) if outcome.line else None
    for listing in links.site_listings:
        for site in listing.records:
            if site.place:
                network.add_site(End(site.name, *site.place))
    write_all({path: network.kml() if path.suffix.lower() == ".kml" else network.kmz()})


class _Summary:
    """What the terminal shows: with `everything`, each link and each message."""

    def __init__(self, everything: bool) -> None:
        self.errors = 0
        self._everything = everything
        self._verdicts: Counter[str | None] = Counter()
        self._rows: list[Outcome] = []
        self._messages: dict[str, list[str]] = {"Warning": [], "Error": []}
        self._unshown = 0

    def add(self, outcome: Outcome) -> None:
        self.errors += bool(outcome.error)
        self._verdicts[outcome.verdict] += 1
        if self._everything:
            self._rows.append(outcome._replace(line=None, plot=None, page=None, survey=None))
        for kind, texts in ("Warning", outcome.warnings), ("Error", [outcome.error]):
            for text in filter(None, texts):
                if self._everything or len(self._messages[kind]) < _SHOWN:
                    self._messages[kind].append(f"row {outcome.number} ({outcome.name}): {text}")
                else:
                    self._unshown += 1

    def show(self) -> None:
        if self._everything:
            click.echo(summary_table([outcome.cells for outcome in self._rows]) + "\n")
        for kind, texts in self._messages.items():
            for text in texts:
                click.echo(printable(f"{kind}: {text}"), err=True)
        if self._unshown:
            click.echo(
                f"{self._unshown:,} more are in the table's `error` and `warnings`.", err=True
            )
        order = (Verdict.CLEAR, Verdict.MARGINAL, Verdict.OBSTRUCTED, Verdict.UNKNOWN, None)
        counts = (
            f"{n:,} {each or 'not analysed'}" for each in order if (n := self._verdicts[each])
        )
        click.echo(", ".join(counts) + ".")
