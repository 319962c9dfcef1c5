"""Levels, fading and availability of a link whose profile and clearance are known."""

from pathprofile.analysis.prediction.fading import Fading
from pathprofile.analysis.prediction.outage import Availability, Outage, Receiver, assess, outage_at
from pathprofile.analysis.prediction.stages import Prediction, fading_of, predict

__all__ = [
    "Availability",
    "Fading",
    "Outage",
    "Prediction",
    "Receiver",
    "assess",
    "fading_of",
    "outage_at",
    "predict",
]
