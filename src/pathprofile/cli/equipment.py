"""`pathprofile equipment`"""

import click

from pathprofile.cli.shared import json_flag, takes
from pathprofile.equipment.catalogue import Catalogue
from pathprofile.model.checks import check_range
from pathprofile.model.link import MAX_GHZ, MIN_GHZ
from pathprofile.model.radio import same_name
from pathprofile.options import radio
from pathprofile.options.link import FREQ
from pathprofile.options.values import Values
from pathprofile.propagation.antennas import in_band
from pathprofile.writers.equipment_rows import catalogue_json, catalogue_text
from pathprofile.writers.json_result import SCHEMA, dumps


@click.command()
@click.argument("word", default="")
@takes(radio.CATALOGUE, FREQ)
@json_flag
def command(word: str, values: Values, as_json: bool) -> None:
    """List the antennas and radios that --antenna and --radio can name.

    WORD keeps those with it in their maker or model. --freq keeps those for that band, and gives
    the gain of the generic dishes there.
    """
    whole, ghz, word = radio.catalogue(values), values.get(FREQ), same_name(word)
    in_mhz = "If it is in MHz, add the unit (15000MHz)."
    check_range(ghz, MIN_GHZ, MAX_GHZ, "The frequency", "GHz", FREQ.name, in_mhz)
    antennas = (it for it in whole.antennas if not ghz or in_band(it, ghz))
    radios = (it for it in whole.radios if not ghz or it.band_ghz[0] <= ghz <= it.band_ghz[1])
    shown = Catalogue(
        tuple(it for it in antennas if word in same_name(it.maker + it.model)),
        tuple(it for it in radios if word in same_name(it.maker + it.model)),
    )
    if as_json:
        click.echo(dumps({"schema": SCHEMA, **catalogue_json(shown, ghz)}))
    else:
        click.echo(catalogue_text(shown, ghz) or "Nothing in the catalogue matches.")
