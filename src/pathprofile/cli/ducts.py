"""`pathprofile ducts`"""

from pathlib import Path

import click

from pathprofile.analysis.analyze import analyze
from pathprofile.analysis.ducting import Air, study_rays, uniform_air
from pathprofile.cli.outputs import PLOT_SUFFIXES
from pathprofile.cli.shared import FILE, check_outputs, json_flag, open_terrain, takes, warn
from pathprofile.errors import InputError
from pathprofile.files import write_all
from pathprofile.options import radio
from pathprofile.options.link import LINK_OPTIONS, build_link, parse_place
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import Values, blaming
from pathprofile.writers.duct_rows import duct_sections, ducts_json
from pathprofile.writers.json_result import SCHEMA, dumps
from pathprofile.writers.terminal import section_table


def _air(values: Values, gradient: str | None) -> Air:
    refractivity = radio.refractivity(values)
    if refractivity and not gradient:
        return Air(refractivity)
    if gradient and not refractivity:
        with blaming("gradient"):
            return uniform_air(radio.gradient(gradient))
    raise InputError(
        "The atmosphere must be described in one way. "
        "Give either --refractivity FILE or --gradient N/KM."
    )


@click.command()
@click.option("--gradient", metavar="N/KM", help="One refractivity gradient for every height.")
@click.option("-a", metavar="LAT,LON", help="Site A, from which rays are traced.")
@click.option("-b", metavar="LAT,LON", help="Site B.")
@takes(*LINK_OPTIONS, *TERRAIN_OPTIONS)
@click.option("--plot", type=FILE, metavar="FILE", help="Write the ray trace: .png, .svg, .pdf.")
@json_flag
def command(
    gradient: str | None,
    a: str | None,
    b: str | None,
    values: Values,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Find k and the ducts of an atmosphere, and trace a link's rays in it.

    \b
    pathprofile ducts --gradient -100
    pathprofile ducts --refractivity air.csv -a … -b … --height 30 --freq 7 --plot rays.png
    """
    air, study = _air(values, gradient), None
    if a and b:
        link = build_link(parse_place(a, "a"), parse_place(b, "b"), values)
        check_outputs([("plot", plot, PLOT_SUFFIXES)], values.files())
        study = study_rays(analyze(link, open_terrain(values)), air)
    elif a or b or plot:
        raise InputError("A ray trace needs two sites. Give both -a and -b.", "b" if a else "a")
    if plot and study:
        from pathprofile.writers.ray_plot import ray_plot

        write_all({plot: ray_plot(study, plot.suffix.lower()[1:])})
    if as_json:
        click.echo(dumps({"schema": SCHEMA, **ducts_json(air, study)}))
    else:
        click.echo(section_table(duct_sections(air, study)))
    warn((*study.result.profile.warnings, *study.warnings) if study else ())
