"""The survey sheet to fill in. `readers.obstacles` reads its first sheet back, in any language."""

import io
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any

import xlsxwriter

from pathprofile.messages import Message
from pathprofile.model.surroundings import SURVEY_FORMAT
from pathprofile.planning.survey import Survey
from pathprofile.writers.report.prepare import plain
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.sections import VERDICT_WORDS
from pathprofile.writers.survey.content import INSTRUCTIONS, aiming, label, magnetic_deg, with_unit
from pathprofile.writers.translation import Translate, translator

Value = str | float | None

# The header, its unit, the width in characters (0 for names), and the decimals of a number.
_COLUMNS = (
    (Message("Link"), "", 0, 0),
    (Message("Place"), "", 0, 0),
    (Message("Measured ground"), "m", 12, 1),
    (Message("Obstacle height"), "m", 12, 1),
    (Message("Mapped ground"), "m", 11, 1),
    (Message("Highest top"), "m", 11, 1),
    (Message("Can bear"), "m", 11, 1),
    (Message("Stretch"), "m", 8, 0),
    (Message("To each side"), "m", 8, 0),
    (Message("Latitude"), "", 12, 6),
    (Message("Longitude"), "", 12, 6),
    (Message("Nearer site"), "", 0, 0),
    (Message("From that site"), "km", 10, 3),
    (Message("True bearing"), "°", 9, 2),
    (Message("Compass bearing"), "°", 10, 2),
    (Message("Survey format"), "", 8, 0),
)
# The columns to fill in, with what each takes and the hint that Excel shows on it.
_FILLED_IN = {
    2: (-500, 9000, Message("The highest ground in the stretch, in metres above sea level.")),
    3: (0, 1000, Message("The tallest tree or building in the stretch, in metres; 0 if none.")),
}
_SITE_STRETCH_M = 2
_CREATED = datetime(2000, 1, 1)  # Fixed, so that the same survey gives the same bytes.


def write(title: str, surveys: Sequence[Survey], lang: str, stamp: Stamp) -> bytes:
    say, written = translator(lang), io.BytesIO()
    with xlsxwriter.Workbook(written, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        _places(book, surveys, stamp.day, say)
        _aiming(book, surveys, stamp.day, say)
        _notes(book, surveys, say)
    return written.getvalue()


def _put(sheet: Any, row: int, column: int, value: Value, style: Any) -> None:
    if isinstance(value, str):
        # XlsxWriter copies <r>…</r> into the file as markup, unescaped.
        sheet.write_string(row, column, plain(value) + " " * value.endswith("</r>"), style)
    elif value is None:
        sheet.write_blank(row, column, None, style)
    else:
        sheet.write_number(row, column, value, style)


def _sheet(book: Any, name: str, headers: Sequence[str], widths: Sequence[float]) -> Any:
    sheet = book.add_worksheet(name)
    style = book.add_format({"bold": 1, "bg_color": "#e6e9ed", "text_wrap": 1, "valign": "top"})
    for column, (header, width) in enumerate(zip(headers, widths, strict=True)):
        sheet.set_column(column, column, width)
        _put(sheet, 0, column, header, style)
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return sheet


def _name_widths(surveys: Sequence[Survey]) -> tuple[int, int]:
    """For the links' names and the sites'."""
    links = [survey.title for survey in surveys]
    sites = [end.name for survey in surveys for end in survey.ends]
    link, site = (min(max([10, *map(len, names)]) + 3, 64) for names in (links, sites))
    return link, site


def _rows(survey: Survey, day: date) -> Iterator[tuple[Value, ...]]:
    a, b = (
        (end.name, None, 0, end.ground_m, None, None, _SITE_STRETCH_M, None, end.lat, end.lon)
        + (None,) * 4
        for end in survey.ends
    )
    yield a
    for place in survey.places:
        end = survey.ends[place.site]
        yield (
            *(label(place), None, None, place.ground_m, place.limit_asl_m, place.bearable_m),
            *(place.stretch_m, place.beside_m, round(place.lat, 7), round(place.lon, 7)),
            *(end.name, place.from_site_km, end.azimuth_deg, magnetic_deg(end, day)),
        )
    yield b


def _places(book: Any, surveys: Sequence[Survey], day: date, say: Translate) -> None:
    headers = [say(with_unit(name, unit)) for name, unit, *_ in _COLUMNS]
    link, site = _name_widths(surveys)
    widths = [link, site, *(each[2] or site for each in _COLUMNS[2:])]
    sheet = _sheet(book, say(Message("Survey")), headers, widths)
    sheet.set_row(0, 48)
    sheet.freeze_panes(1, 2)
    looks = [{"num_format": f"0.{'0' * each[3]}".rstrip(".")} for each in _COLUMNS]
    styles = [book.add_format(look) for look in looks]
    blank = book.add_format({"num_format": "0.0", "bg_color": "#fff6cc", "border": 1})
    number = 0
    for survey in surveys:
        for values in _rows(survey, day):
            number += 1
            for column, value in enumerate((survey.title, *values, SURVEY_FORMAT)):
                is_blank = column in _FILLED_IN and value is None
                _put(sheet, number, column, value, blank if is_blank else styles[column])
    for column, (least, most, hint) in _FILLED_IN.items():
        rule = {"validate": "decimal", "criteria": "between", "minimum": least, "maximum": most}
        sheet.data_validation(
            1, column, max(number, 1), column, rule | {"input_message": say(hint)}
        )


def _aiming(book: Any, surveys: Sequence[Survey], day: date, say: Translate) -> None:
    if not surveys:
        return
    rows = aiming(surveys[0].ends, day).rows
    headers = [say(Message("Link")), *(say(with_unit(each.label, each.unit)) for each in rows)]
    sheet = _sheet(book, say(Message("Aiming")), headers, [*_name_widths(surveys), *[13] * 7])
    sheet.set_row(0, 48)
    words, degrees, others = (
        book.add_format(look) for look in ({}, {"num_format": "0.000000"}, {"num_format": "0.00"})
    )
    ends = [(survey.title, end) for survey in surveys for end in survey.ends]
    for number, (title, end) in enumerate(ends, 1):
        cells = (
            *(title, end.name, end.lat, end.lon, end.ground_m, end.antenna_agl_m),
            *(end.azimuth_deg, magnetic_deg(end, day), end.elevation_deg),
        )
        for column, value in enumerate(cells):
            style = words if column < 2 else degrees if column < 4 else others
            _put(sheet, number, column, value, style)


def _notes(book: Any, surveys: Sequence[Survey], say: Translate) -> None:
    name = say(Message("How to survey"))
    sheet = _sheet(book, name, [say(Message("Link")), name], [_name_widths(surveys)[0], 120])
    lines: list[tuple[str, str]] = [("", each) for each in INSTRUCTIONS]
    for survey in surveys:
        verdict = f"{say(VERDICT_WORDS[survey.verdict]).upper()}: {say(survey.reason)}"
        lines += [(survey.title, each) for each in (verdict, *survey.notes)]
    lines += dict.fromkeys(("", credit) for survey in surveys for credit in survey.credits)
    style = book.add_format({"text_wrap": 1, "valign": "top"})
    for number, line in enumerate(lines, 1):
        # Not every spreadsheet program fits a row to wrapped text.
        sheet.set_row(number, 15 * (1 + len(say(line[1])) // 110) + 4)
        for column, text in enumerate(line):
            _put(sheet, number, column, say(text) or None, style)
