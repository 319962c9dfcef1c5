"""Results out, a module a format. Writers calculate nothing."""
