"""What every path of a screening has in common."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pathprofile.errors import InputError
from pathprofile.messages import Message
from pathprofile.model.criteria import Criteria
from pathprofile.model.link import Link, Site
from pathprofile.model.surroundings import Surroundings
from pathprofile.planning.screening.scene import BYTES_PER_POST, Box, Scene, Window, window_over
from pathprofile.profile import Profile, build_profile
from pathprofile.profile.build import COARSE_M, coarse_warning
from pathprofile.propagation.geometry import wavelength_m
from pathprofile.terrain.terrain import Terrain
from pathprofile.terrain.tiles import tile_name

if TYPE_CHECKING:
    from pathprofile.planning.screening.kernels import Terms

# Reading this many posts into a scene costs as much as analysing one path as `link` does.
_POSTS_PER_PATH = 200_000
# Of the terrain's memory. The rest is for a file being unpacked, and for the allocator's waste.
_SCENE_SHARE, _BLOCKS_SHARE = 0.5, 0.22

VOIDS_FILLED = Message("Voids were filled by interpolation. The real ground there may be higher.")


@dataclass(frozen=True)
class Study:
    terrain: Terrain
    frequency_ghz: float
    criteria: Criteria
    surroundings: Surroundings

    _kept: list[Scene] = field(default_factory=list, init=False, repr=False)
    _reading: threading.Lock = field(default_factory=threading.Lock, init=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Study, (self.terrain, self.frequency_ghz, self.criteria, self.surroundings)

    def __post_init__(self) -> None:
        self.link(Site(0, 0, 0), Site(0, 0.01, 0))  # A link checks the frequency.
        if self.surroundings.profile:
            raise InputError(
                "A measured profile belongs to one path, and here there are many. Leave it out.",
                "profile",
            )
        if any(each.at_km is not None for each in self.surroundings.obstacles):
            raise InputError(
                "An obstacle is placed by its distance along a path, and here there are many "
                "paths. Give its latitude and longitude.",
                "obstacles",
            )

    @cached_property
    def unfilled(self) -> "Study":
        """The same, with voids left unknown."""
        if not self.criteria.fill_voids:
            return self
        return replace(self, criteria=replace(self.criteria, fill_voids=False))

    def link(self, a: Site, b: Site) -> Link:
        return Link(
            a, b, self.frequency_ghz, criteria=self.criteria, surroundings=self.surroundings
        )

    def profile(self, link: Link) -> Profile:
        return build_profile(link, self.terrain, absent_is_unknown=True)

    def warnings_over(self, box: Box) -> list[Message]:
        """What the files under an area warn of, where no path's profile may be built to tell."""
        parts = (part for layer in self.terrain.layers(*box) for part in layer.parts)
        widest_m = max((part.raster.cell_m for part in parts), default=0.0)
        return [on_some_path(coarse_warning(widest_m))] if widest_m > COARSE_M else []

    def warnings_of(self, profile: Profile) -> list[Message]:
        """What one path's ground warns of, beyond the terrain's own warnings."""
        found = list(profile.warnings[len(self.terrain.warnings) :])
        if profile.filled.any():
            found.append(VOIDS_FILLED)
        return found

    @cached_property
    def terms(self) -> "Terms":
        from pathprofile.planning.screening.kernels import Terms

        around = self.surroundings
        rules = [(each.k, each.f1_fraction, each.fixed_m) for each in self.criteria.rules]
        return Terms(
            np.array(rules, dtype=np.float64).reshape(-1, 3),
            wavelength_m(self.frequency_ghz),
            # Land cover may take the clutter off water; all else only adds to the ground.
            0.0 if around.land_cover else float(around.clutter_m),
            not (around.land_cover or around.obstacles),
        )

    def window(self, box: Box) -> Window | None:
        """None where the kernels can prove nothing, as when a survey moves the ground."""
        if any(each.ground_m is not None for each in self.surroundings.obstacles):
            return None
        return window_over(self.terrain, box)

    @property
    def most_posts(self) -> float:
        return _SCENE_SHARE * self.terrain.cache_mb * 2**20 / BYTES_PER_POST

    def fits(self, window: Window) -> bool:
        return window.posts <= self.most_posts

    def scene(self, window: Window) -> Scene:
        """The window, read. One scene is kept; hold no other while asking for the next."""
        with self._reading:
            if not self._kept or self._kept[0].window.box != window.box:
                self._kept.clear()
                self._kept.append(Scene(window, self.criteria))
            return self._kept[0]

    @contextmanager
    def sharing_memory(self) -> Iterator[None]:
        """Keep the blocks of files and the scene together within the terrain's limit."""
        blocks, limit_bytes = self.terrain._cache, self.terrain.cache_mb * 2**20
        blocks.limit_bytes = int(_BLOCKS_SHARE * limit_bytes)
        try:
            yield
        finally:
            blocks.limit_bytes = int(limit_bytes)

    @staticmethod
    def pays(window: Window, paths: float) -> bool:
        return window.posts <= _POSTS_PER_PATH * paths


def absent_warning(tiles: Iterable[tuple[int, int]]) -> Message:
    return Message(
        "The elevation files do not cover all that is needed of {tiles}. That ground is unknown, "
        "never zero. To get it: pathprofile tiles {tiles} --fetch",
        tiles=" ".join(tile_name(*tile) for tile in tiles),
    )


def on_some_path(warning: Message) -> Message:
    return Message("On at least one path: {warning}", warning=warning)
