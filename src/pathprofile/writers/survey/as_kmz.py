"""The survey sheet for Google Earth."""

from collections.abc import Sequence

from pathprofile.planning.survey import Survey
from pathprofile.writers.colours import VERDICT_MAP_COLOURS
from pathprofile.writers.kml import Balloon, Document, Style
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.survey.content import INSTRUCTIONS, stops, with_unit
from pathprofile.writers.translation import translator

_SITE, _PLACE = Style(icon="triangle"), Style("#00e5ff", width=6.0, icon="target")


def write(title: str, surveys: Sequence[Survey], lang: str, stamp: Stamp) -> bytes:
    say = translator(lang)
    document = Document(title, Balloon([say(each) for each in INSTRUCTIONS]))
    for survey in surveys:
        folder = document.folder(survey.title)
        about = Balloon([say(each) for each in (survey.reason, *survey.notes)], (), survey.credits)
        route = list(stops(survey, stamp.day))
        style = Style(VERDICT_MAP_COLOURS[survey.verdict])
        folder.line(survey.title, [(stop.lat, stop.lon) for stop in route], style, about)
        for stop in route:
            rows = [(say(with_unit(each.label, each.unit)), *each.values) for each in stop.rows]
            balloon = Balloon([survey.title], rows)
            folder.point(
                stop.name, (stop.lat, stop.lon), _SITE if stop.is_site else _PLACE, balloon
            )
        for place, stop in zip(survey.places, route[1:], strict=False):
            folder.line(stop.name, place.limits, _PLACE)
    return document.kmz()
