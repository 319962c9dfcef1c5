"""A route in each format."""
