"""From the user's options to the objects that the analysis takes."""
