"""The robots' world for each set of barriers, prepared when it is first needed."""

from collections.abc import Collection

from swarm3d.engine._barriers import Barrier
from swarm3d.engine._launch import Launch, medium_for
from swarm3d.engine._medium import Medium
from swarm3d.engine._site import Site

World = tuple[Barrier, ...]  # what is solid in it, besides the building


class Worlds:
    """Only a cache: what it holds never changes a run."""

    def __init__(self, site: Site, first: World) -> None:
        self.first, self._sites = first, {first: site}
        self._media: dict[tuple[World, int], Medium] = {}

    def site(self, world: World) -> Site:
        if world not in self._sites:
            self._sites[world] = self._sites[self.first].with_barriers(world)
        return self._sites[world]

    def medium(self, launch: Launch, world: World) -> Medium:
        if world == self.first:
            return launch.medium
        if (key := (world, launch.index)) not in self._media:
            site = self.site(world)
            self._media[key] = medium_for(launch.group, site, launch.limits, len(launch.goals))
        return self._media[key]

    def keep_only(self, worlds: Collection[World]) -> None:
        kept = {self.first, *worlds}
        self._sites = {world: site for world, site in self._sites.items() if world in kept}
        self._media = {key: medium for key, medium in self._media.items() if key[0] in kept}
