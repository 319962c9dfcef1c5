"""Every transmitter of a network into every receiver, and the changes that would cure it."""

from pathprofile.planning.interference.channels import ChannelledLink, InterferenceRules
from pathprofile.planning.interference.study import InterferenceStudy, analyze_interference

__all__ = ["ChannelledLink", "InterferenceRules", "InterferenceStudy", "analyze_interference"]
