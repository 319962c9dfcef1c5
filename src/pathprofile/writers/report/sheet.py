"""The calculation sheet: each formula, the same with this link's numbers, and the result."""

from collections.abc import Iterator

from pathprofile.analysis.prediction.budget import Direction, Terminal
from pathprofile.analysis.prediction.outage import Outage
from pathprofile.analysis.result import Result
from pathprofile.clearance.rules import k_text
from pathprofile.geodesy import EARTH_RADIUS_KM
from pathprofile.messages import Message
from pathprofile.planning.by_hand import dish_by_formula, unavailability
from pathprofile.propagation.budget import BOLTZMANN_J_K, NOISE_KELVIN
from pathprofile.propagation.geometry import LIGHT_M_PER_NS
from pathprofile.writers.prediction_rows import availability_text
from pathprofile.writers.report.document import Block, Heading, Paragraph, Step


def _signed(text: str) -> str:
    return f"(−{text[1:]})" if text.startswith("-") else text


def _two(value: float) -> str:
    return _signed(f"{value:z.2f}")


def _short(value: float, digits: int = 6) -> str:
    mantissa, _, exponent = f"{value:z.{digits}g}".partition("e")
    return _signed(mantissa) + (f" × 10^{_signed(str(int(exponent)))}" if exponent else "")


def _step(
    name: Message, formula: str, numbers: str, unit: str, result: float | None, *terms: float | None
) -> Iterator[Step]:
    """A step whose terms fill the {} of `numbers`; none if any is unknown."""
    known = [each for each in terms if each is not None]
    if result is not None and len(known) == len(terms):
        answer = f"{result:z.2f}".replace("-", "−")
        yield Step(name, formula, numbers.format(*map(_two, known)), answer, unit)


def calculation_sheet(result: Result) -> Iterator[Block]:
    budget, found = result.prediction.budget, result.prediction.availability
    yield Heading(Message("Calculation sheet"))
    yield Paragraph(
        Message(
            "f is in GHz, the path length D in km and the dish diameter d in m; log is to base "
            "10. Results are worked from unrounded figures, so a calculator may differ in the "
            "last digit."
        ),
        "note",
    )
    yield from _part(Message("Clearance at the tightest place"), [*_clearance(result)])
    yield from _part(Message("Path loss"), [*_path(result)])
    a, b = result.link.end_names
    outages = (found.a_to_b, found.b_to_a) if found else (None, None)
    there = [*_direction(result, budget.a_to_b, budget.a, budget.b, outages[0])]
    back = [*_direction(result, budget.b_to_a, budget.b, budget.a, outages[1])]
    if there == back:
        yield from _part(Message("Both directions"), there)
    else:
        yield from _part(Message("From {a} to {b}", a=a, b=b), there)
        yield from _part(Message("From {a} to {b}", a=b, b=a), back)
    if found and found.worse.flat_margin_db > 0:
        title = Message("Availability, in the worse direction")
        yield from _part(title, [*_availability(result, found.worse, found.fading.method)])


def _part(title: Message, blocks: list[Block]) -> list[Block]:
    return [Heading(title, 2), *blocks] if blocks else []


def _clearance(result: Result) -> Iterator[Block]:
    point = result.clearance.tightest
    if point is None or not 0.01 < point.at_km < result.distance_km - 0.01:
        return  # At a mast's foot there is no zone to speak of.
    f, km = _short(result.link.frequency_ghz, 10), f"{result.distance_km:.5f}"
    d1 = f"{point.at_km:.5f}"
    d2 = f"{float(km) - float(d1):.5f}"  # As printed they must add up, or a high site magnifies it.
    yield from _step(
        Message("First Fresnel radius"),
        "F1 = √(1000 c d1 d2 / (f D))",
        f"√(1000 × {LIGHT_M_PER_NS:.6f} × {d1} × {d2} / ({f} × {km}))",
        "m",
        point.fresnel_radius_m,
    )
    if (k := result.clearance.k) != float("inf"):
        yield from _step(
            Message("Earth bulge at k = {k}", k=k_text(k)),
            "h = 1000 d1 d2 / (2 k R)",
            f"1000 × {d1} × {d2} / (2 × {_short(k)} × {EARTH_RADIUS_KM:g})",
            "m",
            point.bulge_m,
        )
    yield from _step(
        Message("Clearance"),
        "C = (H_A d2 + H_B d1) / D − h − H_ground − H_clutter",
        f"({{}} × {d2} + {{}} × {d1}) / {km} − {{}} − {{}} − {{}}",
        "m",
        point.clearance_m,
        *(result.a.antenna_asl_m, result.b.antenna_asl_m),
        *(point.bulge_m, point.ground_m, point.clutter_m),
    )


def _path(result: Result) -> Iterator[Block]:
    budget, rain = result.prediction.budget, result.prediction.rain
    f, km = _short(result.link.frequency_ghz, 10), _short(result.distance_km)
    name, numbers = Message("Free space loss (FSL)"), f"92.45 + 20 log({f}) + 20 log({km})"
    yield from _step(name, "FSL = 92.45 + 20 log f + 20 log D", numbers, "dB", budget.fsl_db)
    if budget.gas_db_per_km is not None:
        name, numbers = Message("Atmospheric absorption loss"), _short(budget.gas_db_per_km)
        yield from _step(name, "L_gas = γ_gas D", f"{numbers} × {km}", "dB", budget.gas_db)
    if rain:
        k, rate, alpha, r = map(_short, (rain.k, rain.rate_mm_h, rain.alpha, rain.distance_factor))
        name, numbers = Message("Rain attenuation, 0.01 %"), f"{k} × {rate}^{alpha} × {km} × {r}"
        yield from _step(name, "L_rain = k R^α D r", numbers, "dB", rain.loss_001_db)


def _gain(result: Result, end: Terminal, name: Message, symbol: str) -> Iterator[Block]:
    f = result.link.frequency_ghz
    if (dish := dish_by_formula(end.site, f)) is None:
        return
    if end.efficiency is None:
        name = Message("{gain}, for comparison; {dbi:.2f} dBi is used", gain=name, dbi=end.gain_dbi)
    yield from _step(
        name,
        f"{symbol} = 20 log f + 20 log d + 10 log η + 20.4",
        f"20 log({_short(f, 10)}) + 20 log({_short(dish.diameter_m)}) "
        f"+ 10 log({_short(dish.efficiency)}) + 20.4",
        "dBi",
        dish.gain_dbi,
    )


def _direction(
    result: Result, way: Direction, tx: Terminal, rx: Terminal, outage: Outage | None
) -> Iterator[Block]:
    budget, rain = result.prediction.budget, result.prediction.rain
    path_db = budget.fsl_db, budget.gas_db, budget.diffraction_db
    yield from _gain(result, tx, Message("Transmit dish gain"), "G_tx")
    yield from _gain(result, rx, Message("Receive dish gain"), "G_rx")
    yield from _step(
        Message("EIRP"), "EIRP = P_tx + G_tx − L_tx", "{} + {} − {}", "dBm",
        way.eirp_dbm, tx.levels.power_dbm, tx.gain_dbi, tx.site.loss_db,
    )  # fmt: skip
    yield from _step(
        Message("Isotropic received level (IRL)"), "IRL = EIRP − FSL − L_gas − L_diff",
        "{} − {} − {} − {}", "dBm", way.irl_dbm, way.eirp_dbm, *path_db,
    )  # fmt: skip
    yield from _step(
        Message("Received signal level (RSL)"), "RSL = IRL + G_rx − L_rx", "{} + {} − {}", "dBm",
        way.rsl_dbm, way.irl_dbm, rx.gain_dbi, rx.site.loss_db,
    )  # fmt: skip
    yield from _threshold(rx)
    yield from _margins(way, rx, outage)
    yield from _step(
        Message("Transmission loss"),
        "L_tr = FSL + L_gas + L_diff + L_tx + L_rx + L_rain − G_tx − G_rx",
        "{} + {} + {} + {} + {} + {} − {} − {}", "dB", way.transmission_loss_db, *path_db,
        tx.site.loss_db, rx.site.loss_db, rain.loss_001_db if rain else 0, tx.gain_dbi, rx.gain_dbi,
    )  # fmt: skip
    yield from _step(
        Message("Minimum transmit power"), "P_min = L_tr + FM_wanted + C_min", "{} + {} + {}",
        "dBm", way.min_power_dbm,
        way.transmission_loss_db, budget.wanted_margin_db, rx.levels.threshold_dbm,
    )  # fmt: skip


def _threshold(rx: Terminal) -> Iterator[Block]:
    radio, levels = rx.site.radio, rx.levels
    if levels.threshold_dbm is None or radio is None:
        return
    if levels.noise_dbm is None or levels.cn_db is None or radio.bandwidth_mhz is None:
        yield Paragraph(
            Message(
                "C_min is the threshold that was given, {dbm:.2f} dBm. With --bandwidth and "
                "--noise-figure, N_th = 10 log(k T B) + 30 + NF and C_min = N_th + C/N are shown.",
                dbm=levels.threshold_dbm,
            ),
            "note",
        )
        return
    ktb = f"{_short(BOLTZMANN_J_K)} × {NOISE_KELVIN:g} × {_short(radio.bandwidth_mhz)} × 10^6"
    yield from _step(
        Message("Thermal noise"), "N_th = 10 log(k T B) + 30 + NF", f"10 log({ktb}) + 30 + {{}}",
        "dBm", levels.noise_dbm, radio.noise_figure_db,
    )  # fmt: skip
    name, least_dbm = Message("Minimum received level"), levels.noise_dbm + levels.cn_db
    if abs(least_dbm - levels.threshold_dbm) > 0.005:
        name = Message(
            "{level}, for comparison; {dbm:.2f} dBm is used", level=name, dbm=levels.threshold_dbm
        )
    yield from _step(
        name, "C_min = N_th + C/N", "{} + {}", "dBm", least_dbm, levels.noise_dbm, levels.cn_db
    )


def _margins(way: Direction, rx: Terminal, outage: Outage | None) -> Iterator[Block]:
    radio = rx.site.radio
    yield from _step(
        Message("Thermal fade margin"), "FM = RSL − C_min", "{} − {}", "dB",
        way.fade_margin_db, way.rsl_dbm, rx.levels.threshold_dbm,
    )  # fmt: skip
    yield from _step(
        Message("Flat fade margin"), "FM_flat = FM − L_interference", "{} − {}", "dB",
        way.flat_margin_db, way.fade_margin_db, radio.degradation_db if radio else None,
    )  # fmt: skip
    if outage is None:
        return
    name, flat_db = Message("Effective fade margin"), outage.flat_margin_db
    if outage.dispersive_margin_db is None:
        name = Message("Effective fade margin, with no dispersion given")
        yield from _step(name, "FM_eff = FM_flat", "{}", "dB", outage.effective_margin_db, flat_db)
        return
    yield from _step(
        name, "FM_eff = −10 log(10^(−FM_flat/10) + 10^(−FM_disp/10))",
        "−10 log(10^(−{} / 10) + 10^(−{} / 10))", "dB",
        outage.effective_margin_db, flat_db, outage.dispersive_margin_db,
    )  # fmt: skip


def _availability(result: Result, outage: Outage, used: str) -> Iterator[Block]:
    names = {
        "textbook": Message("Unavailability, textbook form"),
        "vigants": Message("Unavailability, Vigants' form for km"),
    }
    yield Paragraph(
        Message(
            "The factors a and b are --terrain-factor and --climate-factor, or else come from the "
            "profile's roughness and the latitude."
        ),
        "note",
    )
    for method, name in names.items():
        if (hand := unavailability(result, method, outage.effective_margin_db)) is None:
            continue
        fading = hand.fading
        factors = fading.terrain_factor, fading.climate_factor, fading.constant
        a, b, constant = (_short(each or 0, 5) for each in factors)
        f, km, share = _short(fading.frequency_ghz), _short(fading.distance_km), hand.share
        yield Step(
            name if method == used else Message("{what}, for comparison", what=name),
            f"U = a b f D³ 10^(−FM_eff/10) × {constant}",
            f"{a} × {b} × {f} × {km}^3 × 10^(−{_signed(f'{hand.margin_db:z.4f}')} / 10) "
            f"× {constant}",
            _short(share, 4),
        )
        numbers, percent = (
            f"(1 − {_short(share, 7)}) × 100",
            availability_text(hand.availability_pct),
        )
        yield Step(Message("Availability from that U"), "A = (1 − U) × 100", numbers, percent, "%")
    yield Paragraph(
        Message(
            "The textbook's constant is the one for miles, so with D in km it gives 4.17 times the "
            "outage. Neither form has rain or diversity. The availability in this report takes "
            "its outages, in percent of the year, from the methods listed under Provenance:"
        ),
        "note",
    )
    if outage.total_pct < 100:
        dry = outage.rain_pct is None
        yield Step(
            Message("Annual availability, without rain") if dry else Message("Annual availability"),
            "A = 100 − P_multipath" + ("" if dry else " − P_rain"),
            f"100 − {outage.multipath_pct:.7f}" + ("" if dry else f" − {outage.rain_pct:.7f}"),
            availability_text(outage.annual_pct),
            "%",
        )
