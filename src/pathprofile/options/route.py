"""A repeater as `--via` describes it."""

import re
from dataclasses import replace
from typing import Any

from pathprofile import quantities
from pathprofile.coordinates import parse_point
from pathprofile.errors import InputError, suggestion
from pathprofile.options import radio
from pathprofile.options.link import FREQ, GROUND, HEIGHT, LINK_OPTIONS, NAME, build_site
from pathprofile.options.values import A, B, Option, Values, choice
from pathprofile.planning.route.repeater import ACTIVE, KINDS, Repeater


def _size(text: str) -> tuple[float, float]:
    sides = re.split(r"\s*[xX×*]\s*", text.strip())
    if len(sides) != 2:
        raise InputError(f"{text!r} is not a size. Write the width by the height, such as 4x3.")
    # In 12x16ft, the unit is that of both.
    unit = "" if re.search(r"[^\d.,]", sides[0]) else sides[1].lstrip("0123456789.,")
    return quantities.metres(sides[0] + unit), quantities.metres(sides[1])


_TYPE = Option("type", choice(*KINDS), "|".join(KINDS), "The kind of repeater.")
_SIZE = Option("size", _size, "WxH", "A reflector's width and height.")
_PASSIVE_LOSS = Option("passive-loss", quantities.decibels, "DB", "Loss within a passive.")
_PER_SIDE = tuple(option for option in LINK_OPTIONS if option.per_end)
_KEYS: dict[str, Option[Any]] = {
    option.name: option
    for option in (_TYPE, _SIZE, _PASSIVE_LOSS, FREQ, radio.POLARIZATION, *_PER_SIDE)
}
# These describe an end's own place, so a repeater does not inherit them.
_OF_THE_PLACE = (NAME, HEIGHT, GROUND, radio.DIVERSITY_SPACING, radio.DIVERSITY_GAIN)


def build_repeater(text: str, values: Values, number: int) -> Repeater:
    """Parse "LAT,LON; key=value; …". What it leaves unsaid comes from the route's `values`."""
    try:
        return _repeater(text, values)
    except InputError as error:
        key = f"{error.field}: " if error.field in _KEYS else ""
        raise InputError(f"Repeater {number}: {key}{error}", "via") from error


def _parts(text: str) -> tuple[str, dict[str, str]]:
    place = []
    texts: dict[str, str] = {}
    for part in filter(str.strip, text.split(";")):
        key, equals, value = part.partition("=")
        key = key.strip().casefold().replace("_", "-")
        if not equals and key in KINDS:
            key, value = _TYPE.name, key
        elif not equals:
            if texts:
                raise InputError(f'{part.strip()!r} has no "=". Write such as "height=20".')
            place.append(part)  # Coordinates with decimal commas have a semicolon of their own.
            continue
        if key not in _KEYS:
            raise InputError(
                f"{key!r} is not a key of a repeater.{suggestion(key, _KEYS)} Write such as "
                '"LAT,LON; type=reflector; height=8; size=4x3", with a semicolon before each key.'
            )
        if key in texts:
            raise InputError(f"{key} is given twice, and only one can hold. Remove one.")
        texts[key] = value.strip().replace("/", "\\/") if key == NAME.name else value.strip()
    return ";".join(place), texts


def _repeater(text: str, values: Values) -> Repeater:
    where, texts = _parts(text)
    place, own = parse_point(where), Values.of(texts, _KEYS.values())
    if own.text(GROUND, A) != own.text(GROUND, B):
        raise InputError("Both sides stand on the same ground. Give one value.", GROUND.name)
    if radio.LOSS.name in texts and (own.get(_TYPE) or ACTIVE) != ACTIVE:
        raise InputError(
            "This is the loss between a radio and its antenna, and a passive has no radio. Give "
            "passive-loss instead.",
            radio.LOSS.name,
        )
    inherited = Values(
        {
            # The side that faces A is the far end of its leg, so it is equipped as B is.
            **{
                (option, side): found
                for option in _PER_SIDE
                for side, end in ((A, B), (B, A))
                if (found := values.text(option, end)) and option not in _OF_THE_PLACE
            },
            **{
                (option, None): found
                for option in (radio.CATALOGUE, radio.MODULATION)
                if (found := values.text(option))
            },
        }
    )
    if not (own.text(HEIGHT, A) and own.text(HEIGHT, B)):
        height_m = values.get(HEIGHT, A)
        if HEIGHT.name in texts or height_m != values.get(HEIGHT, B):
            raise InputError(
                'It has no height, and there is no one --height to take. Add "; height=M".'
            )
        own = own.over(Values.of({HEIGHT.name: str(height_m)}, [HEIGHT]))
    site, onward = (build_site(place, own.over(inherited), side) for side in (A, B))
    return Repeater(
        site,
        own.get(_TYPE) or ACTIVE,
        onward=replace(onward, name=site.name),
        size_m=own.get(_SIZE),
        passive_loss_db=own.get(_PASSIVE_LOSS),
        frequency_ghz=own.get(FREQ),
        polarization=own.get(radio.POLARIZATION),
    )
