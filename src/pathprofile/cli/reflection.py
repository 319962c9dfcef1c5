"""`pathprofile reflection`"""

from pathlib import Path

import click

from pathprofile.analysis.analyze import analyze
from pathprofile.analysis.reflection_study import study_reflection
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
from pathprofile.writers import link_files
from pathprofile.writers.json_result import SCHEMA, dumps
from pathprofile.writers.reflection_rows import reflection_sections, study_json, why_none
from pathprofile.writers.terminal import headline, section_table


@click.command()
@two_ends
@takes(*LINK_OPTIONS, *TERRAIN_OPTIONS)
@click.option(
    "--plot", type=FILE, metavar="FILE", help="Write the level by height and k: .png, .svg, .pdf."
)
@click.option("--kml", type=FILE, metavar="FILE", help="Write the link with the points pinned.")
@json_flag
def command(
    a: str, b: str, values: Values, plot: Path | None, kml: Path | None, as_json: bool
) -> None:
    """Find ground reflections, and the diversity spacing that beats them.

    The plot is of the strongest reflection.

    \b
    pathprofile reflection -a 43.5640,7.1327 -b 43.6775,7.3290 --height 30 --freq 7 --plot r.png
    """
    link = build_link(parse_place(a, "a"), parse_place(b, "b"), values)
    wanted = [("plot", plot, outputs.PLOT_SUFFIXES), ("kml", kml, outputs.KML_SUFFIXES)]
    check_outputs(wanted, values.files())
    result = analyze(link, open_terrain(values))
    studies = [study_reflection(result, each) for each in result.prediction.reflections]
    warnings: list[str] = list(result.warnings)
    contents = {kml: link_files.kml_bytes(result, kml)} if kml else {}
    if plot and studies:
        from pathprofile.writers.reflection_plot import reflection_plot

        contents[plot] = reflection_plot(studies[0], plot.suffix.lower()[1:])
    elif plot:
        warnings.append(f"There is no reflection to plot, so {plot} was not written.")
    write_all(contents)
    if as_json:
        found = [study_json(each) for each in studies]
        data = {"verdict": result.verdict.value, "reflections": found, "warnings": warnings}
        click.echo(dumps({"schema": SCHEMA, **data}))
    else:
        table = section_table(reflection_sections(result, studies)) if studies else why_none(result)
        click.echo(f"{headline(result)}\n\n{table}")
    warn(warnings)
