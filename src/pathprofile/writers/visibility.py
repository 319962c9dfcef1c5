"""A visibility map as a GeoTIFF, as pictures, and for Google Earth."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathprofile.messages import Message
from pathprofile.model.link import MAX_MAST_M
from pathprofile.planning.screening.visibility import Visibility

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from pathprofile.writers.plot_style import Translate

# Older graphics cards, and so Google Earth, shrink any larger picture.
_OVERLAY_PIXELS = 4096
_PLOT_PIXELS = 1400
_ROWS_A_WRITE = 128


class Shade(NamedTuple):
    """The cells of a map up to a value. Colours are #rrggbbaa, and darken as things get worse."""

    limit: float
    label: Message
    colour: str


_RAMP = ("#fde725ff", "#90d743ff", "#35b779ff", "#21918cff", "#31688eff", "#443983ff", "#1d0826d8")
_UNKNOWN = Shade(math.nan, Message("Unknown ground"), "#d0d0d0ff")
_MASTS_M = (10, 20, 30, 45, 60, 100)
_LEVELS_DBM = (-40, -50, -60, -70, -80, -90)

MAST_SHADES = (
    *(
        Shade(m, Message("Up to {m} m", m=m), colour)
        for m, colour in zip(_MASTS_M, _RAMP, strict=False)
    ),
    Shade(math.inf, Message("Over {m} m", m=_MASTS_M[-1]), _RAMP[-1]),
    _UNKNOWN,
)
LEVEL_SHADES = (
    *(
        Shade(-dbm, Message("{dbm} dBm or more", dbm=dbm), colour)
        for dbm, colour in zip(_LEVELS_DBM, _RAMP, strict=False)
    ),
    Shade(math.inf, Message("Under {dbm} dBm", dbm=_LEVELS_DBM[-1]), _RAMP[-1]),
    _UNKNOWN,
)


class _Layer(NamedTuple):
    title: Message
    values: NDArray[np.float32]
    sign: int
    shades: Sequence[Shade]


def _layers(found: Visibility) -> list[_Layer]:
    layers = [_Layer(Message("Antenna height for a clear path"), found.clear_m, 1, MAST_SHADES)]
    if found.level_dbm is not None:
        title = Message("Level received at {m:g} m", m=found.antenna_agl_m)
        layers.append(_Layer(title, found.level_dbm, -1, LEVEL_SHADES))
    return layers


def title(found: Visibility) -> Message:
    site = found.site
    return Message("Visibility of {site}", site=site.name or f"{site.lat:.5f}, {site.lon:.5f}")


def subtitle(found: Visibility) -> Message:
    return Message(
        "Antenna at {m:g} m, {ghz:g} GHz, to {km:g} km in cells of {cell:g} m",
        m=found.site.antenna_agl_m,
        ghz=found.frequency_ghz,
        km=found.radius_km,
        cell=found.cell_m,
    )


def write_geotiff(found: Visibility, path: Path) -> None:
    """Bands of float32 with NaN for no data: the heights for clear and marginal, then any level."""
    import rasterio

    bands = [("clear_m", "m", found.clear_m), ("marginal_m", "m", found.marginal_m)]
    if found.level_dbm is not None:
        bands.append(("level_dbm", "dBm", found.level_dbm))
    rows, cols = found.clear_m.shape
    west, south, east, north = found.bounds
    grid = rasterio.Affine((east - west) / cols, 0, west, 0, (south - north) / rows, north)
    with rasterio.open(
        path, "w", "GTiff", cols, rows, len(bands), "EPSG:4326", grid, "float32", math.nan,
        interleave="band", blockysize=_ROWS_A_WRITE,
    ) as file:  # fmt: skip
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION=f"{title(found)}. {subtitle(found)}.")
        for number, (name, unit, values) in enumerate(bands, 1):
            file.set_band_description(number, name)
            file.set_band_unit(number, unit)
            for top in range(0, rows, _ROWS_A_WRITE):
                # Infinity would spoil a map program's colour scale.
                strip = np.minimum(values[top : top + _ROWS_A_WRITE], MAX_MAST_M)
                file.write(strip, number, window=((top, top + len(strip)), (0, cols)))


def _picture(found: Visibility, layer: _Layer, most_pixels: int) -> Any:
    """A picture of the map's bounds, in which a pixel shows the cell at its centre."""
    from PIL import Image

    values = layer.sign * layer.values
    shade = np.zeros(values.shape, dtype=np.uint8)
    for each in layer.shades[:-2]:
        shade += values > each.limit
    shade[np.isnan(values)] = len(layer.shades) - 1
    shade[~found.within] = len(layer.shades)
    picture = Image.fromarray(shade)
    colours = b"".join(bytes.fromhex(each.colour[1:]) for each in layer.shades)
    picture.putpalette(colours + bytes(4), "RGBA")
    # Enlarged where it is small, since viewers blur the pixels that they enlarge themselves.
    scale = most_pixels / max(picture.size)
    scale = scale if scale < 1 else max(_PLOT_PIXELS // max(picture.size), 1)
    size = round(picture.width * scale), round(picture.height * scale)
    return picture.resize(size, Image.Resampling.NEAREST)


def overlay_png(found: Visibility, level: bool = False) -> bytes:
    """The map alone, to be laid over `found.bounds`; its key is MAST_SHADES or LEVEL_SHADES."""
    written = io.BytesIO()
    _picture(found, _layers(found)[level], _OVERLAY_PIXELS).save(written, "PNG", compress_level=3)
    return written.getvalue()


def _key(holder: "Axes | Figure", layer: _Layer, translate: "Translate", **placing: Any) -> None:
    from matplotlib.patches import Patch

    patches = [
        Patch(facecolor=each.colour, label=translate(each.label), edgecolor="#57606a", lw=0.4)
        for each in layer.shades
    ]
    heading = {"title": translate(layer.title), "title_fontproperties": {"weight": "bold"}}
    holder.legend(handles=patches, alignment="left", **heading, **placing)  # type: ignore[call-overload]


def legend_png(found: Visibility, translate: "Translate" = str) -> bytes:
    """The keys of the map's layers, side by side."""
    from pathprofile.writers.plot_style import render

    layers = _layers(found)

    def draw(figure: "Figure") -> None:
        for n, layer in enumerate(layers):
            _key(figure, layer, translate, loc="upper left", bbox_to_anchor=(n / len(layers), 1))

    return render(draw, "png", (2.25 * len(layers), 1.6), dpi=110)


def visibility_plot(found: Visibility, fmt: str, translate: "Translate" = str) -> bytes:
    """The map with its key; with a level, two maps."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    from pathprofile.writers.plot_style import INK, heading, render

    layers = _layers(found)
    west, south, east, north = found.bounds
    width_in, height_in = 8.0, 0.6 + 5.3 * len(layers)

    def draw(figure: "Figure") -> None:
        heading(figure, translate(title(found)), translate(subtitle(found)), None)
        for n, layer in enumerate(reversed(layers)):
            place = 0.8 / width_in, (0.45 + 5.3 * n) / height_in, 4.8 / width_in, 4.8 / height_in
            axes = figure.add_axes(place)
            picture = np.asarray(_picture(found, layer, _PLOT_PIXELS).convert("RGBA"))
            extent = west, east, south, north
            axes.imshow(picture, extent=extent, aspect="auto", interpolation="nearest")
            axes.plot(found.site.lon, found.site.lat, "^", ms=8, mfc="white", mec=INK)
            axes.xaxis.set_major_locator(MaxNLocator(5))
            axes.xaxis.set_major_formatter(
                FuncFormatter(lambda x, _: f"{(x + 180) % 360 - 180:.7g}")
            )
            axes.set_xlabel(translate(Message("Longitude (°)")))
            axes.set_ylabel(translate(Message("Latitude (°)")))
            _key(axes, layer, translate, loc="upper left", bbox_to_anchor=(1.02, 1))

    return render(draw, fmt, (width_in, height_in))


def visibility_kmz(found: Visibility) -> bytes:
    """The map draped on the ground, with its key. A map of levels starts switched off."""
    from pathprofile.writers.kml import Balloon, Document, Style

    site = found.site
    document = Document(title(found), Balloon([subtitle(found), *found.warnings]))
    document.look_at((site.lat, site.lon), 2600 * found.radius_km, 0, 0)
    top = site.lat, site.lon, site.antenna_agl_m
    document.point(site.name or "A", top, Style(), stem=True, above_ground=True)
    for n, layer in enumerate(_layers(found)):
        image = document.attach(overlay_png(found, level=n > 0))
        document.folder(layer.title, visible=n == 0).overlay(layer.title, image, found.bounds, 0.7)
    document.legend("Key", document.attach(legend_png(found)))
    return document.kmz()
