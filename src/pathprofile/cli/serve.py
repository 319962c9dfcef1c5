"""`pathprofile serve`"""

import threading
import webbrowser
from contextlib import suppress

import click

from pathprofile.cli.shared import takes
from pathprofile.errors import PathprofileError
from pathprofile.options.link import GROUND, LINK_OPTIONS
from pathprofile.options.settings import check_values
from pathprofile.options.surroundings import PROFILE
from pathprofile.options.terrain import TERRAIN_OPTIONS
from pathprofile.options.values import Values


@click.command()
@click.option(
    "--port", type=click.IntRange(0, 65535), metavar="N", help="Default: 8347, or any free one."
)
@click.option("--no-browser", is_flag=True, help="Print the address without opening it.")
@takes(*TERRAIN_OPTIONS, *(each for each in LINK_OPTIONS if each not in (GROUND, PROFILE)))
def command(port: int | None, no_browser: bool, values: Values) -> None:
    """Open a map page on this computer, for planning without a terminal.

    With no --dem it starts on the demo link. Link options become the page's defaults.
    """
    check_values(values)

    def ready(address: str) -> None:
        click.echo(f"The map page is at {address}")
        click.echo("Press Ctrl-C to stop.", err=True)
        if not no_browser:
            # A text browser would hold up the server that it waits for.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    try:
        from pathprofile.web.server import serve

        with suppress(KeyboardInterrupt):
            serve(values, port, ready)
    except ModuleNotFoundError as error:
        raise PathprofileError(
            f"The map page needs {error.name}, which is not installed. In the project's folder, "
            'run: pip install ".[web]"'
        ) from error
