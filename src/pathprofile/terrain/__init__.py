"""Find, fetch, cache and sample elevation files behind one `Terrain`."""
