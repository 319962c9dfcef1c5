"""Terrain-aware path profile analysis for point-to-point microwave links."""
