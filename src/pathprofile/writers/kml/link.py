"""One analysed link in three dimensions."""

from collections.abc import Iterable

from pathprofile.analysis.result import End, Result
from pathprofile.clearance import Point
from pathprofile.clearance.rules import describe, k_text
from pathprofile.model.criteria import Verdict
from pathprofile.planning.shapes import Ray, footprint, ground_line
from pathprofile.profile import Stretch
from pathprofile.writers.colours import VERDICT_MAP_COLOURS
from pathprofile.writers.kml.balloon import Balloon, Row, section_rows
from pathprofile.writers.kml.document import Document, Folder, Style
from pathprofile.writers.rows import figure
from pathprofile.writers.sections import sections

_RED = VERDICT_MAP_COLOURS[Verdict.OBSTRUCTED]
_SITE, _MAST = Style(icon="triangle"), Style(width=4)
_TUBE = Style("#4db8ff", width=0, fill_opacity=0.25)
_FOOTPRINT = Style("#4db8ff", width=1.2, fill_opacity=0.15)
_TRACK = Style(width=1.2)
# Read as a link list, the ray and each stretch would pass for links with default heights.
_DRAWING = (("pathprofile", "drawing"),)


def link_kml(result: Result) -> bytes:
    return _document(result, None).kml()


def link_kmz(result: Result, plot_png: bytes) -> bytes:
    """The same, with the plot in the balloon."""
    return _document(result, plot_png).kmz()


def _document(result: Result, plot_png: bytes | None) -> Document:
    document = Document(result.link.title)
    document.balloon = link_balloon(result, document.attach(plot_png) if plot_png else None)
    add_link(document, result, document.balloon)
    path = result.profile.path
    middle: tuple[float, ...] = path.point(path.length_m / 2)
    if ray := _ray(result):
        middle = (*middle, (ray.a_asl_m + ray.b_asl_m) / 2)
    # From the side, with A at the left as in the plot.
    document.look_at(middle, max(1.2 * path.length_m, 300), path.azimuth_a_deg - 90, 60)
    return document


def link_balloon(result: Result, image: str | None = None) -> Balloon:
    """The verdict, the whole table, the warnings and the terrain's credit."""
    credits = (each.product.credit for each in result.profile.sources if each.product)
    notes = [*(f"Warning: {each}" for each in result.warnings), *dict.fromkeys(credits)]
    lines = [f"{result.verdict.upper()}. {result.reason}"]
    return Balloon(lines, section_rows(sections(result)), notes, image)


def add_link(folder: Folder, result: Result, balloon: Balloon | None = None) -> None:
    """Draw a link into a folder. `balloon` opens from its ray and its path on the ground."""
    balloon = balloon or link_balloon(result)
    path, frequency_ghz = result.profile.path, result.link.frequency_ghz
    sites = folder.folder("Sites")
    for end in result.a, result.b:
        _add_site(sites, end)
    zone = Balloon([f"At {frequency_ghz:.10g} GHz."])
    if ray := _ray(result):
        name = f"Ray at k = {k_text(ray.k)}: {result.verdict}"
        folder.line(
            name, ray.line().tolist(), Style(VERDICT_MAP_COLOURS[result.verdict], 3), balloon
        )
        folder.polygons("First Fresnel zone", ray.tube(frequency_ghz).tolist(), _TUBE, zone)
    folder.line("Path on the ground", ground_line(path).tolist(), _TRACK, balloon, _DRAWING)
    folder.polygons(
        "Fresnel footprint", [footprint(path, frequency_ghz).tolist()], _FOOTPRINT, zone
    )
    _add_stretches(folder, result)
    _add_obstructions(folder.folder("Obstructions"), result)
    _add_reflections(folder.folder("Reflection points"), result)


def _ray(result: Result) -> Ray | None:
    a_m, b_m = result.a.antenna_asl_m, result.b.antenna_asl_m
    if a_m is None or b_m is None:
        return None
    return Ray(result.profile.path, a_m, b_m, result.clearance.k)


def _position(lat: float, lon: float) -> Row:
    return "Position", f"{lat:.6f}, {lon:.6f}"


def _add_site(folder: Folder, end: End) -> None:
    def measured(value: float | None, unit: str) -> str:
        return "unknown" if value is None else figure(value) + unit

    rows = [
        _position(end.lat, end.lon),
        ("Ground elevation", measured(end.ground_m, " m")),
        ("Antenna height", measured(end.antenna_agl_m, " m")),
        ("True azimuth", measured(end.azimuth_deg, "°")),
        ("Vertical angle", measured(end.elevation_deg, "°")),
    ]
    balloon = Balloon(rows=rows)
    if end.ground_m is None or end.antenna_asl_m is None:
        top = end.lat, end.lon, end.antenna_agl_m
        folder.point(end.name, top, _SITE, balloon, stem=True, above_ground=True)
        return
    top = end.lat, end.lon, end.antenna_asl_m
    # The stem carries the mast on down wherever Google's ground is lower than ours.
    folder.point(end.name, top, _SITE, balloon, stem=True)
    mast = [(end.lat, end.lon, end.ground_m), top]
    folder.line(f"Mast, {end.antenna_agl_m:g} m", mast, _MAST, balloon)


def _add_stretches(folder: Folder, result: Result) -> None:
    profile, path, ray = result.profile, result.profile.path, _ray(result)

    def add(name: str, stretches: Iterable[Stretch], colour: str, why: str, in_air: bool) -> None:
        stretches, style = list(stretches), Style(colour, width=6, fill_opacity=0.5)
        group = folder.folder(name)
        for each in stretches:
            lines = [ground_line(path, each).tolist()]
            if ray and in_air:
                lines.append(ray.line(stretch=each).tolist())
            group.lines(f"{each.start_km:.2f}-{each.end_km:.2f} km", lines, style, Balloon([why]))
        patches = [footprint(path, result.link.frequency_ghz, each).tolist() for each in stretches]
        group.polygons("Footprint", patches, Style(colour, 1, 0.5), Balloon([why]))

    breaks = "The ground as mapped breaks a clearance rule here."
    add("Obstructed stretches", result.clearance.blocked_stretches, _RED, breaks, True)
    missing = "The terrain data has no heights here."
    add("Unknown ground", profile.unknown_stretches, "#d0d0d0", missing, False)
    guessed = "A void was filled by interpolation here. The real ground may be higher."
    add("Filled voids", profile.filled_stretches, "#c77dff", guessed, False)


def _add_obstructions(folder: Folder, result: Result) -> None:
    points = [each.point for each in result.clearance.obstructions]
    if not points and (tightest := result.clearance.deciding):
        points, folder.name = [tightest], "Tightest place"
    for point in points:
        margin = f"{abs(point.margin_m):.1f} m {'short' if point.margin_m < 0 else 'to spare'}"
        icon = "placemark_circle" if point.verdict is Verdict.CLEAR else "caution"
        style = Style(VERDICT_MAP_COLOURS[point.verdict], icon=icon)
        name = f"{point.at_km:.2f} km, {margin}"
        folder.point(name, (point.lat, point.lon), style, Balloon(rows=_point_rows(point)))


def _point_rows(point: Point) -> list[Row]:
    return [
        _position(point.lat, point.lon),
        ("Rule", describe(point.rule)),
        ("Ground elevation", f"{figure(point.ground_m)} m"),
        ("Trees and buildings", f"{figure(point.clutter_m)} m"),
        ("Clearance", f"{figure(point.clearance_m)} m, {figure(point.clearance_f1)} F1"),
        ("Fresnel radius", f"{figure(point.fresnel_radius_m)} m"),
        ("Terrain error", f"{figure(point.allowance_m)} m"),
    ]


def _add_reflections(folder: Folder, result: Result) -> None:
    for each in result.prediction.reflections:
        name = f"{'Shielded reflection' if each.shielded else 'Reflection'}, {each.at_km:.2f} km"
        rows = [_position(each.lat, each.lon), ("Surface", f"{figure(each.height_m)} m")]
        style = Style("#d0d0d0" if each.shielded else "#00e5ff", icon="open-diamond")
        folder.point(name, (each.lat, each.lon), style, Balloon(rows=rows))
