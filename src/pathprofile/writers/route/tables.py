"""A route as tables and as plain text."""

from collections.abc import Callable, Iterator

from pathprofile.analysis.prediction.outage import minutes_a_year
from pathprofile.messages import Message
from pathprofile.model.criteria import Verdict
from pathprofile.planning.route.chain import DIRECT, MIXED, Route, RouteStudy
from pathprofile.planning.route.hop import Hop
from pathprofile.planning.route.passives import MAX_AREA_M2, Passive
from pathprofile.planning.route.repeater import ACTIVE, BACK_TO_BACK, REFLECTOR
from pathprofile.writers.rows import NO_VALUE, Row, Section, figure, row
from pathprofile.writers.sections import VERDICT_WORDS
from pathprofile.writers.study_tables import StudyTable, annual
from pathprofile.writers.terminal import paragraph, printable, section_table

KIND_WORDS = {
    DIRECT: Message("Direct"),
    ACTIVE: Message("Active"),
    BACK_TO_BACK: Message("Back-to-back"),
    REFLECTOR: Message("Reflector"),
    MIXED: Message("As planned"),
}
_TARGET_WORDS = {True: Message("PASS"), False: Message("FAIL"), None: NO_VALUE}


def route_text(study: RouteStudy) -> str:
    route = study.route
    headline = f"{route.verdict.upper()}  {printable(study.title)}, {route.distance_km:.2f} km"
    return "\n\n".join(
        [
            f"{headline}\n{paragraph(study.reason)}",
            legs_table(route).text(),
            section_table(route_sections(route)),
            comparison_table(study).text(),
        ]
    )


def legs_table(route: Route) -> StudyTable:
    header = (
        Message("Leg"),
        Message("Length (km)"),
        Message("Antennas (m)"),
        Message("Azimuths (°)"),
        Message("Least F1"),
        Message("Verdict"),
    )
    rows = [
        (
            leg.link.title,
            figure(leg.distance_km, 3),
            f"{leg.a.antenna_agl_m:g} / {leg.b.antenna_agl_m:g}",
            f"{leg.a.azimuth_deg:.2f} / {leg.b.azimuth_deg:.2f}",
            figure(leg.min_f1),
            VERDICT_WORDS[leg.verdict],
        )
        for leg in route.legs
    ]
    return StudyTable(Message("Legs"), header, rows)


def _target(route: Route) -> str:
    """The fading methods assume a clear path, so no other may be said to pass."""
    if route.meets_target and route.verdict is not Verdict.CLEAR:
        return Message("not assured")
    return _TARGET_WORDS[route.meets_target]


def _size(size_m: tuple[float, float] | None) -> str:
    return NO_VALUE if size_m is None else f"{size_m[0]:.2f} x {size_m[1]:.2f}"


def _needed(hop: Hop, index: int) -> str:
    if hop.needed:
        return _size(hop.needed[index].size_m)
    if hop.flat_margin_db is None:
        return NO_VALUE
    return Message("over {area:g} m²", area=MAX_AREA_M2)


def comparison_table(study: RouteStudy) -> StudyTable:
    def line(label: Message, cell: Callable[[Route], str]) -> tuple[str, ...]:
        return (label, *map(cell, study.comparison))

    def weakest(label: Message, value: Callable[[Hop], float | None]) -> tuple[str, ...]:
        return line(label, lambda it: figure(value(it.weakest_hop) if it.weakest_hop else None))

    def of_reflector(label: Message, cell: Callable[[Hop, int], str]) -> tuple[str, ...]:
        def first(route: Route) -> str:
            places = (
                (h, n) for h in route.hops for n, each in enumerate(h.passives) if each.size_m
            )
            return next((cell(*place) for place in places), NO_VALUE)

        return line(label, first)

    wanted_db = study.route.hops[0].budget.wanted_margin_db
    rows = [
        line(Message("Clearance"), lambda it: VERDICT_WORDS[it.verdict]),
        line(Message("Length (km)"), lambda it: figure(it.distance_km)),
        line(Message("Least F1"), lambda it: figure(it.min_f1)),
        line(Message("Hops"), lambda it: str(len(it.hops))),
        weakest(Message("Net path loss (dB)"), lambda it: it.budget.net_loss_db),
        weakest(Message("RSL (dBm)"), lambda it: it.rsl_dbm),
        weakest(Message("Flat fade margin (dB)"), lambda it: it.flat_margin_db),
        line(Message("Annual availability (%)"), lambda it: annual(it.annual_pct)),
        line(Message("Outage (min/year)"), lambda it: figure(it.outage_minutes, 1)),
        line(Message("Target"), _target),
        of_reflector(Message("Reflector (m)"), lambda hop, n: _size(hop.passives[n].size_m)),
        of_reflector(Message("Size for {db:g} dB (m)", db=wanted_db), _needed),
    ]
    return StudyTable(
        Message("Comparison"),
        ("", *(KIND_WORDS[each.kind] for each in study.comparison)),
        [each for each in rows if set(each[1:]) != {NO_VALUE}],
        Message(
            "Levels are those of the weakest hop, in its worse direction. On a path that is not "
            "clear they rest on an estimate of diffraction, and the availability is optimistic."
        ),
    )


def route_sections(route: Route) -> list[Section]:
    """Each passive, each hop's budget, and the whole route."""
    found = []
    for hop in route.hops:
        found += [passive_section(hop, index) for index in range(len(hop.passives))]
        found.append(_section(Message("Hop {name}", name=hop.title), _hop_rows(hop)))
    found.append(_section(Message("End to end"), _whole_rows(route)))
    return [each for each in found if each.rows]


def _section(title: Message, rows: Iterator[Row]) -> Section:
    return Section(title, tuple(each for each in rows if set(each.values) != {NO_VALUE}))


def passive_section(hop: Hop, index: int) -> Section:
    each = hop.passives[index]
    name = each.repeater.site.name
    if each.size_m:
        return _section(Message("Reflector at {site}", site=name), _reflector_rows(hop, index))
    return _section(Message("Back-to-back dishes at {site}", site=name), _dish_rows(each))


def _dish_rows(each: Passive) -> Iterator[Row]:
    yield row(Message("Included angle"), "°", each.facing.included_deg)
    yield row(Message("Antenna gain"), "dBi", *each.dishes_dbi)
    yield row(Message("Loss between the dishes"), "dB", each.loss_db)


def _reflector_rows(hop: Hop, index: int) -> Iterator[Row]:
    each = hop.passives[index]
    yield row(Message("Included angle"), "°", each.facing.included_deg)
    yield row(Message("Azimuth of the face"), "°", each.facing.azimuth_deg)
    yield row(Message("Tilt of the face, upward"), "°", each.facing.tilt_deg)
    yield Row(Message("Width x height"), (_size(each.size_m),), "m")
    yield row(Message("Projected area"), "m²", each.projected_m2)
    yield row(Message("Two-way gain"), "dB", each.gain_db)
    yield row(Message("Surface loss"), "dB", each.loss_db)
    near = Message("near field, {value:.2f}", value=each.inverse_k)
    far = Message("far field, {value:.2f}", value=each.inverse_k)
    yield Row(Message("Near-field check, 1/K"), (near if each.in_near_field else far,))
    label = Message("Size for a margin of {db:g} dB", db=hop.budget.wanted_margin_db)
    yield Row(label, (_needed(hop, index),), "m" if hop.needed else "")


def _hop_rows(hop: Hop) -> Iterator[Row]:
    """Of two values, the first is at the end nearer to A; levels are those received there."""
    budget, found = hop.budget, hop.availability
    ends, received = (budget.a, budget.b), (budget.b_to_a, budget.a_to_b)
    yield Row(Message("Frequency"), (f"{hop.legs[0].link.frequency_ghz:.10g}",), "GHz")
    yield row(Message("Free space loss (FSL)"), "dB", budget.fsl_db)
    yield row(Message("Passive gain, less its loss"), "dB", hop.passive_gain_db)
    yield row(Message("Near-field loss"), "dB", hop.near_field_db)
    yield row(Message("Atmospheric absorption loss"), "dB", budget.gas_db)
    if budget.diffraction_db is None:
        yield Row(Message("Diffraction loss"), (Message("unknown"),))
    yield row(Message("Diffraction loss"), "dB", budget.diffraction_db)
    yield row(Message("Total path loss"), "dB", budget.path_loss_db)
    yield row(Message("Antenna gain"), "dBi", *(end.gain_dbi for end in ends))
    yield row(Message("Feeder and branching loss"), "dB", *(e.site.loss_db or None for e in ends))
    yield row(Message("TX power"), "dBm", *(end.levels.power_dbm for end in ends))
    yield row(Message("Received signal level (RSL)"), "dBm", *(it.rsl_dbm for it in received))
    yield row(Message("Flat fade margin"), "dB", *(it.flat_margin_db for it in received))
    yield row(Message("Rain attenuation, 0.01 %"), "dB", hop.rain_001_db)
    if found:
        both = (annual(it.annual_pct if it else None) for it in (found.b_to_a, found.a_to_b))
        yield Row(_annual_label(found.fading.rain is not None), tuple(both), "%")


def _annual_label(has_rain: bool) -> Message:
    if has_rain:
        return Message("Annual availability")
    return Message("Annual availability, without rain")


def _whole_rows(route: Route) -> Iterator[Row]:
    for label, percent in (
        (Message("Multipath outage"), route.multipath_outage_pct),
        (Message("Rain outage"), route.rain_outage_pct),
    ):
        if percent is not None and route.annual_pct:  # A route that is down has no causes to list.
            yield row(label, Message("min/year"), minutes_a_year(percent))
    has_rain = all(hop.rain_001_db is not None for hop in route.hops)
    yield Row(_annual_label(has_rain), (annual(route.annual_pct),), "%")
    if route.target_pct is not None:
        label = Message("Target of {percent:.10g} %", percent=route.target_pct)
        yield Row(label, (_target(route),))
