"""A chain of hops through active and passive repeaters."""

from pathprofile.planning.route.chain import Route, RouteStudy, analyze_route
from pathprofile.planning.route.repeater import Repeater

__all__ = ["Repeater", "Route", "RouteStudy", "analyze_route"]
