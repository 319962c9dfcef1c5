"""The extensions that each kind of output takes."""

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
KML_SUFFIXES = (".kml", ".kmz")
REPORT_SUFFIXES = (".pdf", ".docx", ".html")
SURVEY_SUFFIXES = (".pdf", ".kmz", ".gpx", ".xlsx")
