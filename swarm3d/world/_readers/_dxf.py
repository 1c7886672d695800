"""DXF drawings: a floor plan whose layers say what is what, or a 3D model made of faces."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np
import shapely
from ezdxf.lldxf.const import DXFError

from swarm3d._arrays import Floats
from swarm3d._errors import InputError
from swarm3d.world._readers._dxf_blocks import Contents, Part, contents_of, listed
from swarm3d.world._readers._dxf_file import open_drawing
from swarm3d.world._readers._dxf_layers import Roles, choose_roles, describe_roles
from swarm3d.world._readers._dxf_shapes import mesh_of, points_of, trace
from swarm3d.world._readers._model import Choices, Mesh, Model, damaged
from swarm3d.world._readers._placing import Sketch
from swarm3d.world._readers._plan_doors import find_swings
from swarm3d.world._readers._plan_layout import lay_out
from swarm3d.world._readers._plan_shapes import flat_mesh
from swarm3d.world._readers._plan_units import plan_unit

# Metres in each $INSUNITS that a building may be drawn in.
_UNITS = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 7: 1000.0, 10: 0.9144, 14: 0.1}
_UNITS |= {21: 1200 / 3937, 22: 100 / 3937, 23: 3600 / 3937}
_BUILT = ("floor", "walls", "obstacles")
# What ezdxf and shapely raise over an entity whose values contradict each other.
_INVALID = (
    DXFError,
    ArithmeticError,
    LookupError,
    RuntimeError,
    StopIteration,
    ValueError,
    shapely.errors.ShapelyError,
)
_T = TypeVar("_T")


def read_dxf(path: Path, choices: Choices) -> Model:
    return _guarded(path, lambda: _read(path, choices))


def layer_roles(path: Path, chosen: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """Each layer that is drawn on, with the role that a user may choose for it, or ""."""

    def read() -> dict[str, str]:
        contents = contents_of(path, open_drawing(path)[0], ())
        used = choose_roles(path, contents, chosen).layers
        roles = {name: role for role in (*_BUILT, "exits") for name in used[role]}
        return {name: roles.get(name, "") for name in contents.layers}

    return _guarded(path, read)


def _guarded(path: Path, work: Callable[[], _T]) -> _T:
    try:
        with np.errstate(all="ignore"):  # numbers that are not finite are reported
            return work()
    except _INVALID as error:
        raise damaged(path, "one of its entities is not valid") from error


def _read(path: Path, choices: Choices) -> Model:
    drawing, variables = open_drawing(path)
    declared = _UNITS.get(drawing.header["$INSUNITS"]) if "$INSUNITS" in variables else None
    metric = "$MEASUREMENT" in variables and drawing.header["$MEASUREMENT"] == 1
    contents = contents_of(path, drawing, choices.leave_out)
    roles = choose_roles(path, contents, choices.layers)
    built = [name for role in _BUILT for name in roles.layers[role]]
    shown = [name for name in contents.layers if name not in contents.hidden]
    chosen = any(choices.layers.get(role) for role in ("floor", "walls"))
    solid = built if chosen else sorted({*shown, *built} - {*roles.layers["exits"]})

    flat = trace(path, _parts(contents, built, "line", "fill"), None)
    corners = shapely.get_coordinates(flat.everything)
    if _parts(contents, solid, "faces"):
        mesh = mesh_of(path, drawing, contents, solid)
        if _is_the_building(mesh, corners, roles.named_walls):
            _refuse_unread(path, contents, solid)
            return _as_model(path, contents, roles, mesh, declared)
    _refuse_unread(path, contents, [*built, *roles.layers["exits"]] if len(corners) else solid)
    if not len(corners) or not np.ptp(corners, axis=0).all():
        names = listed(sorted(contents.layers), 30)
        raise InputError(
            f"{path}: no walls or floor were found. "
            + (f"Choose them with `layers` from {names}." if names else "Draw them in model space.")
        )

    def unit() -> float:
        doors = trace(path, _parts(contents, roles.doors, "line"), None)
        radii = [*find_swings(flat).radii, *find_swings(doors).radii]
        return plan_unit(path, np.ptp(corners, axis=0), radii, declared, metric)

    def finish(scale: float) -> Model:
        drawn = {
            role: {
                name: trace(path, _parts(contents, [name], "line", "fill", "faces"), scale)
                for name in names
            }
            for role, names in roles.layers.items()
        }
        model = lay_out(path, drawn, roles.named_walls)
        notes = (describe_roles(contents, roles), *contents.notes, *model.notes)
        if _parts(contents, built, "faces"):
            notes += ("It is read as a plan, so its 3D faces are taken as seen from above.",)
        return replace(model, notes=notes)

    return Sketch(
        mesh=flat_mesh(shapely.box(*corners.min(axis=0), *corners.max(axis=0))),
        metres_per_unit=declared,
        up="z",
        wall_lines=np.zeros((0, 2, 3)),
        unit=lambda: _guarded(path, unit),
        finish=lambda scale: _guarded(path, lambda: finish(scale)),
    )


def _parts(contents: Contents, layers: Sequence[str], *kinds: str) -> list[Part]:
    return [part for name in layers for part in contents.layers[name] if part.kind in kinds]


def _is_the_building(mesh: Mesh, plan: Floats, named: bool) -> bool:
    """Rather than a plan's flat floor tiles, or one piece of furniture drawn in 3D."""
    if not len(plan) or not len(mesh.faces):
        return bool(len(mesh.faces))
    size, span = np.ptp(mesh.vertices, axis=0), np.ptp(plan, axis=0).max()
    # A few lines that nothing calls walls, round a model, are its site.
    share = 0.1 if not named and len(mesh.faces) >= len(plan) else 0.5
    return bool(size[2] > 1e-6 * span and size[:2].max() >= share * span)


def _as_model(
    path: Path, contents: Contents, roles: Roles, mesh: Mesh, declared: float | None
) -> Model:
    exits: dict[str, Floats] = {}
    for name in roles.layers["exits"]:
        parts = _parts(contents, [name], "line", "fill", "faces")
        found = [points for part in parts for points in points_of(path, part) if len(points)]
        exits |= {f"{name}_{k}": points for k, points in enumerate(found, 1)}
    notes = list(contents.notes)
    if roles.named_walls and (lines := _parts(contents, roles.layers["walls"], "line")):
        notes.append(
            f"It is read as a 3D model, so the {len(lines):,} lines on its wall layers are walls "
            "only if they have a thickness."
        )
    if hidden := sorted(contents.hidden & set(contents.layers)):
        notes.append(f"Frozen or off: {listed(hidden)}.")
    return Model(mesh=mesh, metres_per_unit=declared, up="z", exits=exits, notes=tuple(notes))


def _refuse_unread(path: Path, contents: Contents, layers: Sequence[str]) -> None:
    """A wall that went missing in silence would shorten every route."""
    for name in layers:
        kinds = Counter(part.entity.dxftype() for part in _parts(contents, [name], "unread"))
        for kind, count in kinds.most_common(1):
            raise InputError(
                f"{path}: the layer '{name}' holds {count:,} {kind}, which cannot be read. Explode "
                f"them to lines or convert them to meshes, or put '{kind}' in `leave_out`."
            )
