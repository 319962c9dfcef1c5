"""What the server holds, and how a request's text becomes a link."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pathprofile.analysis.result import Result
from pathprofile.demo import DEMO_LINKS, write_demo_terrain
from pathprofile.errors import InputError, PathprofileError
from pathprofile.files import make_folder
from pathprofile.model.link import Link
from pathprofile.options.command import command_line, link_arguments
from pathprofile.options.link import (
    GROUND,
    HEIGHT,
    LINK_OPTIONS,
    NAME,
    TITLE,
    build_link,
    build_site,
    parse_place,
)
from pathprofile.options.surroundings import PROFILE
from pathprofile.options.terrain import DEM, build_terrain
from pathprofile.options.values import A, B, Values, join_ends
from pathprofile.terrain.store import cache_folder
from pathprofile.writers.translation import Translate, translator

MAX_VALUE_CHARACTERS = 200
REQUEST_OPTIONS = (TITLE, *(option for option in LINK_OPTIONS if not option.is_file))

_KEYS = {
    o.name + end for o in REQUEST_OPTIONS for end in (("", "-a", "-b") if o.per_end else ("",))
}
_WAIT_S = 20


class BusyError(PathprofileError):
    """Another long job is running."""


@dataclass(frozen=True)
class Asked:
    """A request's options over the server's own, and its language."""

    values: Values
    lang: str
    places: tuple[str, str]

    @property
    def translate(self) -> Translate:
        return translator(self.lang)

    @property
    def link(self) -> Link:
        a, b = map(parse_place, self.places, "ab")
        # The page has a field for each end's height, and must know which is at fault.
        for place, end in (a, A), (b, B):
            try:
                build_site(place, self.values, end)
            except InputError as error:
                if error.field == HEIGHT.name:
                    error.field = f"{HEIGHT.name}-{'ab'[end]}"
                raise
        return build_link(a, b, self.values)


class Desk:
    """One terrain for all requests. With no --dem, the demo's lies under the usual places."""

    def __init__(self, defaults: Values) -> None:
        for option in GROUND, PROFILE:
            if any(defaults.text(option, end) for end in (None, A, B)):
                raise InputError(
                    "This belongs to one pair of sites, and on the map page they move. Leave it "
                    "out.",
                    option.name,
                )
        self.defaults = defaults
        self.download: dict[str, object] | None = None
        self.terrain = build_terrain(defaults, self._follow_download)
        self._long_job = threading.Lock()
        self._demo: Path | None = None
        if not self.terrain.dem:
            self._demo = cache_folder() / "demo" / "terrain.tif"
            if not self._demo.is_file():
                make_folder(self._demo.parent)
                write_demo_terrain(self._demo)
            self.terrain.fall_back_on(self._demo)

    def _follow_download(self, tile: str, done_bytes: int, total_bytes: int | None) -> None:
        self.download = {"tile": tile, "done_bytes": done_bytes, "total_bytes": total_bytes}

    def first_state(self) -> dict[str, str]:
        """What the page shows when its address holds no link."""
        if not self._demo:
            return state_of(
                self.defaults.over(Values.of({"height": "30", "freq": "15"}, LINK_OPTIONS))
            )
        demo = DEMO_LINKS[0]
        values = self.defaults.over(Values.of(demo.options, LINK_OPTIONS))
        return {"a": demo.a, "b": demo.b, **state_of(values)}

    def read(self, query: Mapping[str, str]) -> Asked:
        texts = dict(query)
        for key, text in texts.items():
            if key not in (*_KEYS, "a", "b", "lang"):
                raise InputError(
                    f"{key[:40]!r} is not an option that a request may give. Files and terrain "
                    "are given to `pathprofile serve`.",
                    key[:40],
                )
            if len(text) > MAX_VALUE_CHARACTERS:
                raise InputError(
                    f"The value has {len(text)} characters, but the limit is "
                    f"{MAX_VALUE_CHARACTERS}. Shorten it.",
                    key,
                )
        places, lang = (texts.pop("a", ""), texts.pop("b", "")), texts.pop("lang", "en")
        translator(lang)
        return Asked(Values.of(texts, REQUEST_OPTIONS).over(self.defaults), lang, places)

    def command(self, asked: Asked, result: Result, *more: str) -> str:
        """The command that gives the same result, with `more` arguments."""
        values, files = asked.values, [source.path for source in result.profile.sources]
        if self._demo in files:
            dem = "\n".join(file.as_posix() for file in files)
            values = values.over(Values.of({DEM.name: dem}, [DEM]))
        return command_line([*link_arguments(result.link, values), *more])

    @contextmanager
    def long_job(self) -> Iterator[None]:
        """Searches, lists and reports take turns, so that dragging stays quick."""
        if not self._long_job.acquire(timeout=_WAIT_S):
            raise BusyError("Another search, list or report is still running. Try again shortly.")
        try:
            yield
        finally:
            self._long_job.release()


def state_of(values: Values) -> dict[str, str]:
    """Values as the address holds them: names, heights and grounds by end, the rest as typed."""
    state: dict[str, str] = {}
    for option in REQUEST_OPTIONS:
        a, b = values.text(option, A) or "", values.text(option, B) or ""
        if option in (NAME, HEIGHT, GROUND):
            state |= {f"{option.name}-a": a, f"{option.name}-b": b}
        else:
            state[option.name] = join_ends(a, b) if option.per_end else values.text(option) or ""
    return {key: text for key, text in state.items() if text}
