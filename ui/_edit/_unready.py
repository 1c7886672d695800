"""What can be shown of a scenario that cannot run yet, and what it lacks."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from swarm3d._arrays import Floats
from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d.engine._frame import Stage
from swarm3d.engine._site import Site
from swarm3d.scenario._files import beside
from swarm3d.scenario._messages import validate
from swarm3d.scenario._scenery import Exit, Goal, Obstacle, Wall
from swarm3d.scenario._schema import Scenario, WorldSpec
from swarm3d.scenario._values import Table

from ._draft import Draft

NO_EXITS, NOBODY = "Mark the exits", "Add people or robots"
_SCENERY: dict[str, type[Table]] = {
    "exits": Exit,
    "goals": Goal,
    "obstacles": Obstacle,
    "walls": Wall,
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Version:
    """A draft as it stood at one moment, safe to read on any thread."""

    draft: Draft
    revision: int
    data: Mapping[str, Any]
    file: Path
    scenario: Callable[[], Scenario]

    @classmethod
    def of(cls, draft: Draft) -> "Version":
        return cls(
            draft=draft,
            revision=draft.revision,
            data=draft.data,
            file=draft.file,
            scenario=draft.frozen(),
        )

    @property
    def world(self) -> dict[str, Any]:
        """The keys that say which building it is, and how large."""
        table = self.data.get("world")
        table = dict(table) if isinstance(table, dict) else {}
        if isinstance(table.get("file"), str):
            table["file"] = str(beside(self.file, table["file"]).resolve())
        return {key: value for key, value in table.items() if key != "ground"}

    @property
    def is_open(self) -> bool:
        return self.world.get("builtin") == "open"

    def world_spec(self) -> WorldSpec:
        table = self.data.get("world")
        return validate(
            WorldSpec, (table if isinstance(table, dict) else {}) | self.world, "world."
        )


def bare_stage(version: Version, progress: Progress) -> tuple[Stage, str | None]:
    """The world with what is valid in it and nobody; and why the world is missing, if it is."""
    valid: dict[str, Any] = {
        key: _valid(kind, version.data.get(key)) for key, kind in _SCENERY.items()
    }
    fault = None

    def site_of(world: WorldSpec) -> Site:
        empty = Scenario.model_construct(world=world, groups=[])
        return Site(empty.model_copy(update=valid | {"goals": []}), progress)

    try:
        site = site_of(version.world_spec())
    except InputError as error:
        site, fault = site_of(WorldSpec(builtin="open")), str(error)
    stage = Stage(
        name=str(version.data.get("name", version.file.stem)),
        geometry=site.geometry,
        exits=site.exits,
        goals=tuple(valid["goals"]),
        group_names=(),
        group_kinds=(),
        group_of=np.zeros(0, int),
        radii=np.zeros(0),
    )
    return stage, fault


def exit_tables(exits: Mapping[str, Floats]) -> list[dict[str, Any]]:
    return [{"name": name, "box": np.round(box, 6).tolist()} for name, box in exits.items()]


def lack_of(data: Mapping[str, Any], stage: Stage) -> str | None:
    """The next thing to add, if the scenario is merely unfinished."""
    groups = data.get("groups")
    if set(data) - set(Scenario.model_fields):
        return None  # a misspelt table may be what is missing
    exitless = not stage.exits and not data.get("exits")
    if not groups:
        return NO_EXITS if exitless else NOBODY
    kinds = (
        [g.get("kind", "pedestrian") for g in groups if isinstance(g, dict)]
        if isinstance(groups, list)
        else []
    )
    return NO_EXITS if exitless and "pedestrian" in kinds else None


def _valid(kind: type[Table], entries: object) -> list[Table]:
    found = []
    for entry in entries if isinstance(entries, list) else []:
        with suppress(InputError):
            found.append(validate(kind, entry))
    return found
