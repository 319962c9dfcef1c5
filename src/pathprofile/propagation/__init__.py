"""Physics as pure functions of numbers and arrays: no files, no terrain."""
