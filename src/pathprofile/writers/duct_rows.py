"""An atmosphere, and a link in it, as rows and as JSON."""

from typing import Any

from pathprofile.analysis.ducting import Air, Layer, RayStudy
from pathprofile.clearance.rules import k_text
from pathprofile.messages import Message
from pathprofile.propagation.refraction import Duct
from pathprofile.writers.prediction_json import duct_json
from pathprofile.writers.rows import Row, Section, figure, row

# A sounding has thousands of layers; the JSON lists them all.
_MOST_LAYERS = 20


def _layer(layer: Layer, uniform: bool) -> Row:
    where = Message("At every height") if uniform else f"{layer.base_m:g} - {layer.top_m:g} m"
    text = Message(
        "{gradient} N/km, k = {k}, {kind}",
        gradient=figure(layer.gradient_n_km, 1),
        k=k_text(layer.k),
        kind=layer.kind,
    )
    return Row(where, (text,))


def _duct(duct: Duct) -> Section:
    rows = (
        row(Message("Base"), "m", duct.base_m, decimals=1),
        row(Message("Top"), "m", duct.top_m, decimals=1),
        row(Message("Strength"), Message("M-units"), duct.deficit_m_units, decimals=1),
        row(Message("Critical angle"), "mrad", duct.critical_mrad),
    )
    return Section(Message("Surface duct") if duct.surface else Message("Elevated duct"), rows)


def duct_sections(air: Air, study: RayStudy | None) -> list[Section]:
    layers, ducts = air.layers, study.ducts if study else air.ducts()
    rows = [_layer(each, air.uniform) for each in layers[:_MOST_LAYERS]]
    if len(layers) > _MOST_LAYERS:
        rows.append(Row(Message("Further layers"), (str(len(layers) - _MOST_LAYERS),)))
    if not ducts and not air.uniform:
        rows.append(Row(Message("Ducts"), (Message("none"),)))
    sections = [Section(Message("Refraction"), tuple(rows)), *map(_duct, ducts)]
    if study:
        inside = (Message("yes") if study.in_duct(end) else Message("no") for end in (0, 1))
        beta0_pct = study.result.prediction.refraction.beta0_pct
        link_rows = (
            Row(Message("Site"), study.result.link.end_names),
            row(Message("Antenna above sea level"), "m", *study.antennas_m),
            Row(Message("Antenna in a duct"), tuple(inside)),
            row(Message("Rays that arrive"), "", len(study.launch_mrad), decimals=0),
            row(Message("Anomalous propagation, β0"), "%", beta0_pct),
        )
        sections.append(Section(Message("Link"), link_rows))
    return sections


def ducts_json(air: Air, study: RayStudy | None) -> dict[str, Any]:
    return {
        "layers": [
            {
                "base_m": None if air.uniform else layer.base_m,
                "top_m": None if air.uniform else layer.top_m,
                "gradient_n_km": layer.gradient_n_km,
                "k": layer.k,
                "class": layer.kind,
            }
            for layer in air.layers
        ],
        "ducts": [duct_json(duct) for duct in (study.ducts if study else air.ducts())],
        "a_in_duct": study and study.in_duct(0),
        "b_in_duct": study and study.in_duct(1),
        "launch_angles_mrad": study and study.launch_mrad,
        "beta0_pct": study and study.result.prediction.refraction.beta0_pct,
        "warnings": study.warnings if study else (),
    }
