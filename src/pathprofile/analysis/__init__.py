"""One link, fully analysed."""
