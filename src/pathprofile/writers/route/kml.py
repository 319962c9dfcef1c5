"""A route for Google Earth."""

from pathprofile.planning.route.chain import RouteStudy
from pathprofile.writers.kml import Balloon, Document, Style, add_link, section_rows
from pathprofile.writers.route.tables import comparison_table, passive_section, route_sections

_PASSIVE = Style("#00e5ff", icon="square")


def route_document(study: RouteStudy, plot_png: bytes | None) -> Document:
    """Each leg as `link` draws it, the passives, and the direct hop switched off."""
    route, document = study.route, Document(study.title)
    table = comparison_table(study)
    document.balloon = Balloon(
        [f"{route.verdict.upper()}. {study.reason}"],
        [(table.title,), table.header, *table.rows, *section_rows(route_sections(route))],
        [f"Warning: {each}" for each in study.warnings],
        document.attach(plot_png) if plot_png else None,
    )
    for leg in route.legs:
        add_link(document.folder(f"{leg.link.title}: {leg.verdict}"), leg)
    passives = document.folder("Passive repeaters")
    for hop in route.hops:
        for index, each in enumerate(hop.passives):
            section, site = passive_section(hop, index), each.repeater.site
            balloon = Balloon(rows=section_rows([section])[1:])
            passives.point(section.title, (site.lat, site.lon), _PASSIVE, balloon)
    (direct,) = study.comparison[0].legs
    add_link(document.folder(f"Direct hop: {direct.verdict}", visible=False), direct)
    path = direct.profile.path
    range_m = max(1200 * route.distance_km, 300)
    document.look_at(path.point(path.length_m / 2), range_m, path.azimuth_a_deg - 90, 45)
    return document
