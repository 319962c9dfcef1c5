"""An interference study as strict JSON."""

from typing import Any

from pathprofile.planning.interference.channels import Setting
from pathprofile.planning.interference.moves import POLARIZATION, SUB_BAND
from pathprofile.planning.interference.outcome import LinkOutcome, Offender, Outcome, Victim
from pathprofile.planning.interference.study import Change, InterferenceStudy
from pathprofile.writers.json_result import SCHEMA, strict


def interference_json(study: InterferenceStudy) -> dict[str, Any]:
    """What `interference --json` prints. An `index` counts the links from 0."""
    proposal = study.proposal
    data = {
        "schema": SCHEMA,
        **_outcome(study.outcome),
        "proposal": proposal
        and {
            "restores_all": proposal.cures,
            "proved_fewest": proposal.is_fewest,
            "least_changes": proposal.least,
            "changes": [_change(proposal.outcome, each) for each in proposal.changes],
            **_outcome(proposal.outcome),
        },
        "paths_traced": study.paths_traced,
        "warnings": study.warnings,
        "assumptions": study.assumptions,
        "methods": study.methods,
    }
    return dict(strict(data))


def _outcome(outcome: Outcome) -> dict[str, Any]:
    return {
        "failing": len(outcome.failing),
        "links": [_link(outcome, each) for each in outcome.links],
        "clashes": [each._asdict() for each in outcome.clashes],
    }


def _channel(setting: Setting) -> dict[str, float]:
    return {"go_ghz": setting.go_ghz, "return_ghz": setting.return_ghz}


def _link(outcome: Outcome, link: LinkOutcome) -> dict[str, Any]:
    at_a, at_b = link.victims
    return {
        "name": link.title,
        "verdict": link.wanted.verdict.value,
        **_channel(link.setting),
        "polarization": link.setting.polarization,
        "objective": "degradation" if link.target_pct is None else "target",
        "target_pct": link.channelled.link.design.target_pct,
        "target_met": None if link.meets_target and link.wanted.lacks_rain else link.meets_target,
        "clean_annual_pct": link.clean_annual_pct,
        "annual_pct": link.annual_pct,
        "passes": link.passes,
        "a_to_b": _victim(outcome, at_b),
        "b_to_a": _victim(outcome, at_a),
    }


def _victim(outcome: Outcome, victim: Victim) -> dict[str, Any]:
    same = "frequency_ghz", "rsl_dbm", "noise_dbm", "interference_dbm", "ci_db", "degradation_db"
    return {
        "receiver": outcome.station(victim.link, victim.end),
        **{key: getattr(victim, key) for key in same},
        "max_degradation_db": victim.bearable_db,
        "clean_flat_margin_db": victim.clean_margin_db,
        "flat_margin_db": victim.margin_db,
        "clean_annual_pct": victim.clean_annual_pct,
        "annual_pct": victim.annual_pct,
        "passes": victim.passes,
        "offenders": [_offender(outcome, each) for each in victim.offenders],
    }


def _offender(outcome: Outcome, offender: Offender) -> dict[str, Any]:
    same = (
        *("level_dbm", "ci_db", "distance_km", "filter_db", "diffraction_db"),
        *("cross_polar", "same_site", "missing_ground"),
    )
    return {
        "index": offender.link,
        "link": outcome.links[offender.link].title,
        "transmitter": outcome.station(offender.link, offender.end),
        **{key: getattr(offender, key) for key in same},
        "tx_off_axis_deg": offender.sender_off_deg,
        "rx_off_axis_deg": offender.receiver_off_deg,
    }


def _change(outcome: Outcome, change: Change) -> dict[str, Any]:
    def state(setting: Setting, powers_dbm: tuple[float, ...]) -> dict[str, Any]:
        if change.kind == SUB_BAND:
            return _channel(setting)
        if change.kind == POLARIZATION:
            return {"polarization": setting.polarization}
        return dict(zip(("power_a_dbm", "power_b_dbm"), powers_dbm, strict=True))

    return {
        "index": change.link,
        "link": outcome.links[change.link].title,
        "type": change.kind,
        "from": state(change.before, change.listed_dbm),
        "to": state(change.after, change.new_dbm),
    }
