"""Questions that take many analyses."""
