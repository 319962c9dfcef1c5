"""`pathprofile route`"""

from functools import partial

import click

from pathprofile.cli._study import StudyOutputs, Translate, study_outputs
from pathprofile.cli.shared import open_terrain, takes, two_ends, warn
from pathprofile.options.link import LINK_OPTIONS, build_link, parse_place
from pathprofile.options.route import build_repeater
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import Values
from pathprofile.planning.route import analyze_route
from pathprofile.writers.json_result import dumps
from pathprofile.writers.report import Report
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.route.data import route_json
from pathprofile.writers.route.kml import route_document
from pathprofile.writers.route.tables import route_text


@click.command()
@two_ends
@click.option(
    "--via",
    required=True,
    multiple=True,
    metavar="LAT,LON[;KEY=VALUE...]",
    help="A repeater; repeat in order from A to B. Keys: type (active, back-to-back, reflector), "
    "name, height, size (WxH), passive-loss, freq, polarization, and any per-end option.",
)
@takes(*LINK_OPTIONS, *TERRAIN_OPTIONS)
@study_outputs
def command(a: str, b: str, via: tuple[str, ...], values: Values, outputs: StudyOutputs) -> None:
    """Analyse a route through active or passive repeaters.

    The last table compares the direct hop with each kind of repeater at the same places. A
    repeater has the ends' equipment unless its keys say otherwise.

    \b
    pathprofile route -a 36.19833,-84.23056 -b 36.38286,-84.11993 --height 30 --freq 15
      --via "36.392,-84.12; type=reflector; size=4x3" --dish 1.2 --power 20 --threshold -75
    """
    link = build_link(parse_place(a, "a"), parse_place(b, "b"), values)
    repeaters = [build_repeater(text, values, number) for number, text in enumerate(via, 1)]
    outputs.check(values.files())
    study = analyze_route(link, repeaters, open_terrain(values))

    def plot(fmt: str, translate: Translate) -> bytes:
        from pathprofile.writers.route.plot import route_plot

        return route_plot(study, fmt, translate)

    def report(stamp: Stamp) -> Report:
        from pathprofile.writers.route.report import route_report

        return route_report(study, stamp)

    outputs.write(plot, partial(route_document, study), report)
    click.echo(dumps(route_json(study)) if outputs.as_json else route_text(study))
    warn(study.warnings)
