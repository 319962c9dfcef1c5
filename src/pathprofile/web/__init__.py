"""The map page: a thin server over the library, and the files of the page."""
