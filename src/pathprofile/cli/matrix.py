"""`pathprofile matrix`"""

import sys
from contextlib import ExitStack, closing
from pathlib import Path

import click

from pathprofile.cli._lists import Lists, list_options
from pathprofile.cli._parts import resumable, scheduler_option
from pathprofile.cli.outputs import KML_SUFFIXES
from pathprofile.cli.progress import progress_bar
from pathprofile.cli.shared import FILE, check_outputs, open_terrain, takes, warn
from pathprofile.errors import InputError
from pathprofile.model.criteria import Verdict
from pathprofile.model.link import Site
from pathprofile.options.link import FREQ, HEIGHT, build_criteria
from pathprofile.options.network import SiteList
from pathprofile.options.screening import MAX_KM, PATH_OPTIONS
from pathprofile.options.surroundings import surroundings
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import A, B, Values
from pathprofile.planning.screening.matrix import Screening
from pathprofile.planning.screening.pairs import Pairs
from pathprofile.planning.screening.study import Study
from pathprofile.writers.pairs import PairsText, Sink, pairs_map, pairs_table
from pathprofile.writers.table import TABLE_SUFFIXES
from pathprofile.writers.terminal import printable

_SHOWN = 20


@click.command()
@click.argument("file", type=FILE)
@click.option("--against", type=FILE, metavar="FILE", help="Pair each site with these instead.")
@click.option(
    "--best", type=click.IntRange(1), metavar="N", help="Keep only each site's N best pairs."
)
@click.option("--all", "everything", is_flag=True, help="Keep the obstructed pairs too.")
@click.option(
    "--out",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Write the pairs: .csv, .tsv, .xlsx, .jsonl, .geojson, .kmz. May be repeated. "
    "Default: print CSV.",
)
@click.option("--kml", type=FILE, metavar="FILE", help="Write them for Google Earth: .kml, .kmz.")
@scheduler_option
@list_options
@takes(HEIGHT, *PATH_OPTIONS, *TERRAIN_OPTIONS)
def command(
    file: Path,
    against: Path | None,
    best: int | None,
    everything: bool,
    out: tuple[Path, ...],
    kml: Path | None,
    scheduler: str | None,
    lists: Lists,
    values: Values,
) -> int:
    """Find which sites of a list can see each other, with the verdicts of `link`.

    --height is for sites that have none in the list; with --against, A/B gives one for each list.
    A row that cannot be read is left out, and the exit status is then 1. An interrupted run
    resumes when it is started again.

    \b
    pathprofile matrix towers.xlsx --freq 15 --height 30 --max-km 50 --out pairs.xlsx
    """
    frequency_ghz, max_km = values.require(FREQ), values.require(MAX_KM)
    terrain = open_terrain(values)
    check_outputs(
        [
            *(("out", path, TABLE_SUFFIXES + KML_SUFFIXES) for path in out),
            ("kml", kml, KML_SUFFIXES),
        ],
        [file, *filter(None, [against]), *values.files()],
    )
    study = Study(terrain, frequency_ghz, build_criteria(values), surroundings(values))
    heights = [values.get(HEIGHT, end) for end in (A, B)]
    if not against and heights[A] != heights[B]:
        raise InputError(
            "Two heights are given, but in one list any site may be either end. Give one height, "
            "or add --against.",
            "height",
        )
    read = []
    with study.sharing_memory():
        for end, path in enumerate(filter(None, (file, against))):
            height = values.text(HEIGHT, end)
            read.append(lists.sites(path, Values({(HEIGHT, A): height} if height else {}), terrain))
    sites = [_usable(each) for each in read]
    run = Screening(study, sites[0], sites[1] if against else None, max_km, best, everything)

    paths = [*out, *filter(None, [kml])]
    written = 0
    with resumable(run.journal(), len(run.areas)) as journal, ExitStack() as stack:
        sinks = [
            stack.enter_context(
                pairs_map(path, file.stem, run)
                if path.suffix.lower() in KML_SUFFIXES
                else pairs_table(path, run.sites)
            )
            for path in paths
        ]
        # A bar would be drawn through the rows that are printed to a terminal.
        shows_progress = len(run.areas) > 1 and bool(paths or not sys.stdout.isatty())
        report = stack.enter_context(progress_bar("Areas")) if shows_progress else None
        sinks = sinks or [_printer(run.sites)]
        blocks = run.blocks(scheduler, journal, report, may_spawn=True)
        for pairs in stack.enter_context(closing(blocks)):
            written += len(pairs)
            for sink in sinks:
                sink(pairs)
    warn(run.warnings)
    click.echo(_summary(run, max_km, written), err=not paths)
    return int(sum(map(len, read)) > len(run.sites))


def _usable(listed: SiteList) -> list[Site]:
    """The sites that could be read. What is wrong with the others goes to the terminal."""
    name = listed.listing.name
    sites = [row.site for row in listed if row.site]
    if not sites:
        first = listed.rows[0]
        raise InputError(f"No site in {name} can be used. Row {first.number}: {first.error}")
    errors = [
        f"{name}, row {r.number} ({r.name}) is left out: {r.error}" for r in listed if r.error
    ]
    warnings = [f"{name}, row {row.number}: {each}" for row in listed for each in row.warnings]
    for kind, texts in ("Warning", warnings), ("Error", errors):
        for text in texts[:_SHOWN]:
            click.echo(printable(f"{kind}: {text}"), err=True)
        if len(texts) > _SHOWN:
            click.echo(f"{kind}: and {len(texts) - _SHOWN:,} more.", err=True)
    return sites


def _printer(sites: list[Site]) -> Sink:
    text = PairsText([Site(0, 0, 0, printable(site.name)) for site in sites], "\n")
    click.echo(text.header, nl=False)

    def add(pairs: Pairs) -> None:
        for lines in text.lines(pairs):
            click.echo(lines, nl=False)

    return add


def _summary(run: Screening, max_km: float, written: int) -> str:
    order = Verdict.CLEAR, Verdict.MARGINAL, Verdict.OBSTRUCTED, Verdict.UNKNOWN
    counts = ", ".join(f"{run.counts[each]:,} {each}" for each in order if run.counts[each])
    if not counts:
        return f"No two sites are within {max_km:g} km of each other."
    return f"Pairs within {max_km:g} km: {counts}. Written: {written:,}."
