"""`pathprofile visibility`"""

from contextlib import ExitStack
from pathlib import Path

import click

from pathprofile.cli.outputs import PLOT_SUFFIXES
from pathprofile.cli.progress import progress_bar
from pathprofile.cli.shared import FILE, check_outputs, json_flag, open_terrain, takes, warn
from pathprofile.files import replacing
from pathprofile.options import radio
from pathprofile.options.link import (
    FREQ,
    GROUND,
    HEIGHT,
    NAME,
    build_criteria,
    build_site,
    parse_place,
)
from pathprofile.options.screening import CELL, MAX_KM, PATH_OPTIONS
from pathprofile.options.surroundings import surroundings
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import A, B, Values
from pathprofile.planning.screening.visibility import Visibility, visibility
from pathprofile.writers import visibility as writers
from pathprofile.writers.json_result import SCHEMA, dumps
from pathprofile.writers.terminal import column_table, printable

_RASTER_SUFFIXES = (".tif", ".tiff")
_LEVEL_OPTIONS = (
    radio.POWER, radio.GAIN, radio.DISH, radio.ANTENNA, radio.EFFICIENCY, radio.LOSS, radio.RADIO,
    radio.MODULATION, radio.CATALOGUE, radio.POLARIZATION, radio.GAS_LOSS, radio.TEMPERATURE,
    radio.VAPOUR, radio.PRESSURE, radio.NO_CLIMATE_MAPS,
)  # fmt: skip


@click.command()
@click.option("-a", required=True, metavar="LAT,LON", help="The site: decimal degrees or DMS.")
@takes(NAME, HEIGHT, GROUND, CELL, *PATH_OPTIONS, *_LEVEL_OPTIONS, *TERRAIN_OPTIONS)
@click.option("--exact", is_flag=True, help="Search each cell's own path. Much slower.")
@click.option("--out", type=FILE, metavar="FILE", help="Write the map as a raster: .tif.")
@click.option("--plot", type=FILE, metavar="FILE", help="Write it with a key: .png, .svg, .pdf.")
@click.option("--kml", type=FILE, metavar="FILE", help="Write it for Google Earth: .kmz.")
@json_flag
def command(
    a: str,
    values: Values,
    exact: bool,
    out: Path | None,
    plot: Path | None,
    kml: Path | None,
    as_json: bool,
) -> None:
    """Map the mast that each place needs to reach one site.

    In a per-end option, A is the site and B is any place on the map; --ground is the site's alone.
    With a power and both gains, the level that B receives is mapped too.

    \b
    pathprofile visibility -a "-7.5535,110.4025" --height 40/20 --freq 7.5 --max-km 20 --kml hub.kmz
    """
    site = build_site(parse_place(a, "a"), values, A)
    frequency_ghz, radius_km = values.require(FREQ), values.require(MAX_KM)
    terrain = open_terrain(values)
    check_outputs(
        [("out", out, _RASTER_SUFFIXES), ("plot", plot, PLOT_SUFFIXES), ("kml", kml, (".kmz",))],
        [*values.files(), *terrain.files()],
    )
    with progress_bar("Mapping") as progress:
        found = visibility(
            site,
            frequency_ghz,
            terrain,
            radius_km=radius_km,
            cell_m=values.get(CELL),
            antenna_agl_m=values.get(HEIGHT, B),
            **radio.equipment(values, B),
            criteria=build_criteria(values),
            surroundings=surroundings(values),
            climate=radio.climate(values),
            design=radio.design(values),
            exact=exact,
            progress=progress,
        )
    with ExitStack() as files:
        if out:
            writers.write_geotiff(found, files.enter_context(replacing(out)))
        if plot:
            content = writers.visibility_plot(found, plot.suffix.lower()[1:])
            files.enter_context(replacing(plot)).write_bytes(content)
        if kml:
            files.enter_context(replacing(kml)).write_bytes(writers.visibility_kmz(found))
    click.echo(_json(found) if as_json else _text(found))
    warn(found.warnings)
    if not (out or plot or kml or as_json):
        click.echo("To keep the map, add --out, --plot or --kml.", err=True)


def _json(found: Visibility) -> str:
    site = found.site
    return dumps(
        {
            "schema": SCHEMA,
            "a": {
                "name": site.name or "A",
                "lat": site.lat,
                "lon": site.lon,
                "antenna_m": site.antenna_agl_m,
            },
            "b": {"antenna_m": found.antenna_agl_m},
            "frequency_ghz": found.frequency_ghz,
            "max_km": found.radius_km,
            "cell_m": found.cell_m,
            "area_km2": {verdict.value: km2 for verdict, km2 in found.areas_km2.items()},
            "warnings": list(found.warnings),
        }
    )


def _text(found: Visibility) -> str:
    total = sum(found.areas_km2.values())
    rows = [
        (verdict.value, f"{km2:,.2f}", f"{100 * km2 / total:.1f}")
        for verdict, km2 in found.areas_km2.items()
    ]
    table = column_table((f"With an antenna at {found.antenna_agl_m:g} m", "km²", "%"), rows)
    return f"{printable(writers.title(found))}\n{writers.subtitle(found)}\n\n{table}"
