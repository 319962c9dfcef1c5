"""The headers under which each option may stand in a list."""

from typing import Any

from pathprofile.options.link import LINK_OPTIONS, NAME
from pathprofile.options.terrain import DEM
from pathprofile.options.values import Option
from pathprofile.readers.headers import Field, phrases

# --offline and the like hold for a whole run, so no row may undo them.
COLUMN_OPTIONS: tuple[Option[Any], ...] = (*(o for o in LINK_OPTIONS if o is not NAME), DEM)

_ANTENNA = "antenna,antena,ant,tr antenna,main antenna"
_ABOVE_GROUND = ",agl,above ground,above ground level"
_ABOVE_SEA = "asl,amsl,msl,mdpl,dpl,masl,above sea level"
_FREQUENCY = "freq,frequency,frekuensi,frek,frekwensi"


def _heights(things: str) -> tuple[str, ...]:
    named = phrases(things, "height,tinggi,ketinggian,ht,hgt")
    return phrases(",".join(named), _ABOVE_GROUND)


# Besides its own name. The words of a phrase may come in any order.
_ALIASES = {
    "height": (*_heights(_ANTENNA), *phrases(_ANTENNA, "agl"), "centerline", "centreline", "acl"),
    "ground": (
        *phrases("ground elevation,ground level,ground height,ground", "," + _ABOVE_SEA),
        *phrases("elevation,elevasi,elev", "," + _ABOVE_SEA),
        *phrases("tinggi tanah,elevasi tanah,ketinggian tanah", "," + _ABOVE_SEA),
    ),
    "freq": phrases(_FREQUENCY, ",center,centre,kerja,link"),
    "power": phrases("tx power,transmit power,output power,ptx,daya,daya pancar,daya tx"),
    "gain": phrases("gain,penguatan", _ANTENNA),
    "dish": ("diameter", *phrases("diameter,size,ukuran", _ANTENNA + ",dish")),
    "antenna": ("antena", *phrases(_ANTENNA, "model,type,tipe,jenis")),
    "radio": phrases("radio", "model,type,tipe,jenis"),
    "loss": phrases("loss,losses,rugi,redaman", "feeder,line,tx line,cable,kabel,saluran"),
    "threshold": phrases("threshold,threshold level,sensitivity,sensitivitas", ",rx,receiver"),
    "polarization": ("polarisation", "polarisasi", "pol", "polarity"),
    "k": ("k factor", "faktor k"),
    "clutter": phrases("clutter,tree,pohon", "height,tinggi"),
    "rain-rate": ("curah hujan", "rain rate mm h"),
    "rain-zone": ("zona hujan", "rain region"),
    "modulation": ("modulasi",),
    "bandwidth": ("bw", "lebar pita", *phrases("channel", "bandwidth,spacing,width,size")),
    "availability": ("availability method",),
    "target": ("availability target", "required availability"),
}  # fmt: skip
_FALLBACKS = {
    "height": (
        *phrases("height,tinggi", _ABOVE_GROUND),
        "agl",
        "tiang",
        "mast",
        *_heights("mast,tiang,pole"),
        *_heights("tower,menara,maximum,max,structure"),
    ),
    "ground": (*phrases("altitude,alt,ketinggian", _ABOVE_SEA), "altitude", *phrases(_ABOVE_SEA)),
    "polarization": phrases("polarization,polarisation,polarisasi,pol", "a,1,s 1,ne,tx"),
    "freq": (*phrases(_FREQUENCY, "tx,a,1,s 1,ne,tx a,tx s 1,tx ne,high,low,band"), "band", "pita"),
}


def _field(option: Option[Any]) -> Field:
    is_text = option.is_file or option.parse is str.strip
    return Field(
        option.name,
        _ALIASES.get(option.name, ()),
        None if is_text else option.parse,
        fallbacks=_FALLBACKS.get(option.name, ()),
        per_end=option.per_end,
    )


OPTION_FIELDS = tuple(map(_field, COLUMN_OPTIONS))
