"""The ray against the ground."""

from pathprofile.clearance.check import (
    Clearance,
    MastNeeded,
    Obstruction,
    Point,
    RuleCheck,
    check_clearance,
)
from pathprofile.clearance.rules import rules_for

__all__ = [
    "Clearance",
    "MastNeeded",
    "Obstruction",
    "Point",
    "RuleCheck",
    "check_clearance",
    "rules_for",
]
