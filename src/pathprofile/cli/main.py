"""The `pathprofile` command: finds the subcommand, and turns every failure into one message."""

import gc
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import click

from pathprofile.errors import InputError, PathprofileError
from pathprofile.version import __version__

_NOT_COMMANDS = ("main", "shared", "outputs", "progress")
_FIRST = ("demo", "link", "batch")
_FLAGS = {"a": "-a", "b": "-b", "lat": None, "lon": None, "dem": None}


class _Commands(click.Group):
    """A command is imported when it is used, so none pays for another's libraries."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
        names = [name for name in names if name not in _NOT_COMMANDS and not name.startswith("_")]
        return sorted(names, key=lambda name: (*_FIRST, name).index(name))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if not (Path(__file__).parent / f"{cmd_name}.py").is_file() or not cmd_name.isalpha():
            return None
        command: click.Command | None = getattr(
            import_module(f"{__package__}.{cmd_name}"), "command", None
        )
        return command


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="pathprofile")
def commands() -> None:
    """Path profiles, clearance and link budgets for point-to-point microwave links.

    Start with: pathprofile demo
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 0 when the analysis ran, 2 for bad input, 130 when interrupted, else 1."""
    # The matrices here are tiny: BLAS threads would only slow the start and fight the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Results hold few cycles, and looking for them every 700 objects slows a long list.
    gc.set_threshold(20_000)
    for stream in sys.stdout, sys.stderr:
        # A Windows pipe cannot encode every name.
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    try:
        status = commands.main(
            arguments, "pathprofile", standalone_mode=False, windows_expand_args=False
        )
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        return _fail("Interrupted.", 130)
    except InputError as error:
        flag = error.field and _FLAGS.get(error.field, f"--{error.field}")
        return _fail(f"Error: {flag}: {error}" if flag else f"Error: {error}", 2)
    except PathprofileError as error:
        return _fail(f"Error: {error}", 1)
    except Exception as error:
        if os.environ.get("PATHPROFILE_DEBUG"):
            raise
        if isinstance(error, OSError):
            return _fail(f"Error: {error}", 1)
        return _fail(
            f"Error: pathprofile failed unexpectedly ({type(error).__name__}: {error}). "
            "Run it again with PATHPROFILE_DEBUG=1 set, and report what it prints.",
            1,
        )
    return status if isinstance(status, int) else 0


def _fail(message: str, status: int) -> int:
    click.echo(message, err=True)
    return status
