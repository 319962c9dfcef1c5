"""An interference study in each format."""
