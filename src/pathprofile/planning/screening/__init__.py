"""Many paths at once: all pairs of a list of sites, and all places round one site."""
