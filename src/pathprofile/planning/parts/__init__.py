"""Long runs cut into parts, which may be done on a cluster and are kept until the run ends."""
