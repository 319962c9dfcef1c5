"""The options of every command that writes a report."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pathprofile.cli.outputs import REPORT_SUFFIXES
from pathprofile.cli.shared import FILE, Command
from pathprofile.errors import InputError
from pathprofile.options.command import command_line
from pathprofile.options.values import Values
from pathprofile.writers.translation import LANGUAGES, Translate, translator

if TYPE_CHECKING:
    from pathprofile.writers.report import Report
    from pathprofile.writers.report.stamp import Stamp

# How the work is shared out changes no result, and a settings file's values are spelled out.
# A survey sheet may have been filled in since.
_NOT_REPEATED = ("settings", "day", "jobs", "scheduler", "survey")

survey_option = click.option(
    "--survey",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Write the survey sheet: .pdf, .kmz, .gpx, .xlsx. May be repeated.",
)


@dataclass(frozen=True)
class Reporting:
    """What the user asked for. `path` is None without --report."""

    path: Path | None
    lang: str
    day: date
    command: str

    @property
    def output(self) -> tuple[str, Path | None, tuple[str, ...]]:
        """The entry for `check_outputs`."""
        return "report", self.path, REPORT_SUFFIXES

    @property
    def translate(self) -> Translate:
        return translator(self.lang)

    @property
    def stamp(self) -> "Stamp":
        from pathprofile.writers.report.stamp import Stamp

        return Stamp(self.day, self.command)

    def render(self, report: "Report") -> bytes:
        from pathprofile.writers.report import render

        return render(report, self.path.suffix.lower()[1:] if self.path else "", self.lang)


def report_options(command: Command) -> Command:
    """Add --report, --lang and --date, which arrive as `reporting`. Put it below `takes`."""

    @functools.wraps(command)
    def collect(report: Path | None, lang: str, day: str | None, **arguments: Any) -> Any:
        when = _day(day)
        words = _words(click.get_current_context(), arguments.get("values") or Values())
        line = command_line([*words, "--date", when.isoformat()])
        return command(reporting=Reporting(report, lang, when, line), **arguments)

    wrapped: Command = click.option(
        "--date",
        "day",
        metavar="YYYY-MM-DD",
        help="The date of the report and of magnetic azimuths. Default: today.",
    )(collect)
    wrapped = click.option(
        "--lang",
        type=click.Choice(LANGUAGES, case_sensitive=False),
        default="en",
        help="The language of reports, survey sheets and plots. Default: en.",
    )(wrapped)
    return click.option(
        "--report", type=FILE, metavar="FILE", help="Write the report: .pdf, .docx, .html."
    )(wrapped)


def _day(text: str | None) -> date:
    try:
        return date.fromisoformat(text.strip()) if text else date.today()
    except ValueError:
        raise InputError(
            f"{text!r} is not a date. Write the year, month and day, such as 2026-08-17.", "date"
        ) from None


def _words(context: click.Context, values: Values) -> Iterator[str]:
    yield context.info_name or ""
    for parameter in context.command.params:
        name = parameter.name or ""
        source = context.get_parameter_source(name)
        if source is not click.core.ParameterSource.COMMANDLINE:
            continue
        if name in _NOT_REPEATED or name.startswith("option_"):
            continue
        given = context.params[name]
        for each in given if isinstance(given, tuple) else (given,):
            if isinstance(parameter, click.Option):
                yield parameter.opts[0]
            if not isinstance(each, bool):
                yield each.as_posix() if isinstance(each, Path) else str(each)
    yield from values.arguments()
