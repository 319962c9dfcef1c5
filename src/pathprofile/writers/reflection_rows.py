"""The study of a reflection as rows and as JSON."""

from typing import Any

from pathprofile.analysis.reflection_study import ReflectionStudy
from pathprofile.analysis.result import Result
from pathprofile.messages import Message
from pathprofile.writers.prediction_json import reflection_json
from pathprofile.writers.prediction_rows import reflection_rows
from pathprofile.writers.rows import Row, Section, row


def why_none(result: Result) -> Message:
    if not result.profile.is_complete or result.clearance.line_of_sight is None:
        return Message("Reflections cannot be found, because some of the ground is unknown.")
    if not result.clearance.line_of_sight:
        return Message("The path has no line of sight, so there is no reflection to study.")
    return Message("No specular point: the ground is too rough or too steep to reflect the ray.")


def reflection_sections(result: Result, studies: list[ReflectionStudy]) -> list[Section]:
    sections = []
    for number, study in enumerate(studies, 1):
        found, ends = study.reflection, study.ends
        rows = (
            Row(Message("Site"), result.link.end_names),
            *reflection_rows(found),
            Row(Message("Coordinates"), (f"{found.lat:.6f}, {found.lon:.6f}",)),
            row(Message("Surface height"), "m", found.height_m),
            row(Message("Grazing angle"), "mrad", found.grazing_mrad),
            row(Message("Delay"), "ns", found.delay_ns),
            row(Message("Surface coefficient"), "", found.coefficient),
            row(Message("Divergence factor"), "", found.divergence),
            row(Message("Roughness factor"), "", found.roughness),
            row(Message("Share of the zone that reflects"), "", found.coverage),
            row(Message("Antenna discrimination"), "dB", found.discrimination_db),
            row(Message("Shielding loss"), "dB", found.shielding_db),
            row(Message("Level against free space"), "dB", found.level_db),
            row(Message("Worst level over k"), "dB", study.worst_db),
            row(Message("Diversity antenna height"), "m", *(end.second_agl_m for end in ends)),
            row(Message("Worst level with diversity"), "dB", *(end.worst_db for end in ends)),
        )
        sections.append(Section(Message("Reflection {number}", number=number), rows))
    return sections


def study_json(study: ReflectionStudy) -> dict[str, Any]:
    ends = {
        name: {"diversity_antenna_m": end.second_agl_m, "worst_level_db": end.worst_db}
        for name, end in zip("ab", study.ends, strict=True)
    }
    return {**reflection_json(study.reflection), "worst_level_db": study.worst_db, **ends}
