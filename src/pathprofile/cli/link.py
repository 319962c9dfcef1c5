"""`pathprofile link`"""

from pathlib import Path

import click

from pathprofile.analysis.analyze import analyze
from pathprofile.cli import outputs
from pathprofile.cli._reports import Reporting, report_options, survey_option
from pathprofile.cli.shared import (
    FILE,
    check_outputs,
    json_flag,
    open_terrain,
    takes,
    two_ends,
    warn,
)
from pathprofile.files import write_all
from pathprofile.options.link import LINK_OPTIONS, TITLE, build_link, parse_place
from pathprofile.options.surroundings import unclaimed
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import Values
from pathprofile.writers import link_files
from pathprofile.writers.json_result import dumps, result_json
from pathprofile.writers.terminal import link_text


@click.command()
@two_ends
@takes(TITLE, *LINK_OPTIONS, *TERRAIN_OPTIONS)
@click.option("--plot", type=FILE, metavar="FILE", help="Write the profile plot: .png, .svg, .pdf.")
@click.option(
    "--kml", type=FILE, metavar="FILE", help="Write the link for Google Earth: .kml, .kmz."
)
@click.option("--csv", type=FILE, metavar="FILE", help="Write the profile as a table.")
@report_options
@survey_option
@json_flag
def command(
    a: str,
    b: str,
    values: Values,
    plot: Path | None,
    kml: Path | None,
    csv: Path | None,
    reporting: Reporting,
    survey: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Analyse one link: clearance, budget and availability.

    A per-end option takes one value for both ends, or A/B. Numbers may carry a unit (100ft,
    23000MHz, 1W).

    \b
    pathprofile link -a "-7.5535,110.4025" -b "-7.5851,110.43" --height 30/52 --freq 7.5
    """
    link = build_link(parse_place(a, "a"), parse_place(b, "b"), values)
    check_outputs(
        [
            ("plot", plot, outputs.PLOT_SUFFIXES),
            ("kml", kml, outputs.KML_SUFFIXES),
            ("csv", csv, (".csv",)),
            reporting.output,
            *(("survey", path, outputs.SURVEY_SUFFIXES) for path in survey),
        ],
        values.files(),
    )
    terrain, lang = open_terrain(values), reporting.lang
    result = analyze(link, terrain)
    contents = {}
    if plot:
        contents[plot] = link_files.plot_bytes(result, plot, lang)
    if kml:
        contents[kml] = link_files.kml_bytes(result, kml, lang)
    if csv:
        from pathprofile.writers.profile_csv import profile_csv

        contents[csv] = profile_csv(result)
    if report := reporting.path:
        contents[report] = link_files.report_bytes(result, report, lang, reporting.stamp, terrain)
    for path in survey:
        contents[path] = link_files.survey_bytes(result, path, lang, reporting.stamp, terrain)
    write_all(contents)
    click.echo(dumps(result_json(result)) if as_json else link_text(result))
    warn(result.warnings)
    if link.name or link.a.name or link.b.name:
        warn(unclaimed(link.surroundings.obstacles, [link.title, " - ".join(link.end_names)]))
