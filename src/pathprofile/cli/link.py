"""`pathprofile link`"""

from pathlib import Path

import click

from pathprofile.analysis.analyze import analyze
from pathprofile.cli import outputs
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
from pathprofile.options.link import LINK_OPTIONS, build_link, parse_place
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import Values
from pathprofile.writers.json_result import dumps, result_json
from pathprofile.writers.terminal import link_text


@click.command()
@two_ends
@takes(*LINK_OPTIONS, *TERRAIN_OPTIONS)
@click.option("--plot", type=FILE, metavar="FILE", help="Write the profile plot: .png, .svg, .pdf.")
@click.option(
    "--kml", type=FILE, metavar="FILE", help="Write the link for Google Earth: .kml, .kmz."
)
@click.option("--csv", type=FILE, metavar="FILE", help="Write the profile as a table.")
@json_flag
def command(
    a: str,
    b: str,
    values: Values,
    plot: Path | None,
    kml: Path | None,
    csv: Path | None,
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
        ],
        values.files(),
    )
    result = analyze(link, open_terrain(values))
    contents = {}
    if plot:
        contents[plot] = outputs.plot_bytes(result, plot)
    if kml:
        contents[kml] = outputs.kml_bytes(result, kml)
    if csv:
        from pathprofile.writers.profile_csv import profile_csv

        contents[csv] = profile_csv(result)
    write_all(contents)
    click.echo(dumps(result_json(result)) if as_json else link_text(result))
    warn(result.warnings)
