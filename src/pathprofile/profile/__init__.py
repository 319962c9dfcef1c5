"""The ground along a path, and what stands on it."""

from pathprofile.profile.build import build_profile
from pathprofile.profile.profile import Profile, Stretch

__all__ = ["Profile", "Stretch", "build_profile"]
