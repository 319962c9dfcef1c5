"""Places from which a repeater would see both ends of a link."""

from pathprofile.planning.repeaters.candidates import Candidate, Stop
from pathprofile.planning.repeaters.search import RepeaterStudy, find_repeaters

__all__ = ["Candidate", "RepeaterStudy", "Stop", "find_repeaters"]
