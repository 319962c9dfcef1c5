"""The lowest masts that meet the criteria: for one link, or for a network that shares towers."""

from pathprofile.planning.heights.frontier import Heights
from pathprofile.planning.heights.link import HeightStudy, find_heights
from pathprofile.planning.heights.network import TowerStudy, find_tower_heights

__all__ = ["HeightStudy", "Heights", "TowerStudy", "find_heights", "find_tower_heights"]
