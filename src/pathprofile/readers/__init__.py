"""Users' files in, a module a format."""
