"""A route as a report."""

from collections.abc import Iterator
from functools import partial

from pathprofile.messages import Message
from pathprofile.planning.route.chain import RouteStudy
from pathprofile.writers.profile_plot import profile_plot
from pathprofile.writers.report import Banner, Block, Bullets, Heading, Picture, Report
from pathprofile.writers.report.provenance import Basis, provenance
from pathprofile.writers.report.stamp import Stamp
from pathprofile.writers.route.plot import route_plot
from pathprofile.writers.route.tables import comparison_table, legs_table, route_sections
from pathprofile.writers.sections import clearance_section, obstruction_section, site_section


def route_report(study: RouteStudy, stamp: Stamp) -> Report:
    subtitle = Message("Route through repeaters, {km:.2f} km", km=study.route.distance_km)
    return Report(study.title, subtitle, _blocks(study, stamp))


def _blocks(study: RouteStudy, stamp: Stamp) -> Iterator[Block]:
    route, (direct,) = study.route, study.comparison[0].legs
    yield Banner(route.verdict, study.reason)
    yield Picture(partial(route_plot, study), Message("The route's profile"))
    yield legs_table(route)
    yield comparison_table(study)
    yield Bullets(Message("Warnings"), study.warnings)
    yield Heading(Message("Budget and availability"))
    yield from route_sections(route)
    titles = (Message("Leg {name}", name=leg.link.title) for leg in route.legs)
    for leg, title in *zip(route.legs, titles, strict=True), (direct, Message("The direct hop")):
        yield Heading(title)
        yield Picture(partial(profile_plot, leg), title)
        if leg is not direct:
            yield from (site_section(leg), clearance_section(leg), obstruction_section(leg))
    sources = tuple(each for leg in (*route.legs, direct) for each in leg.profile.sources)
    yield from provenance([Basis(study.methods, study.assumptions, sources)], stamp)
