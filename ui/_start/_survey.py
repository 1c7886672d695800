"""A first look at a building file: how it reads, and what speaks for that. Knows nothing of Qt."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d.engine._site import load_geometry
from swarm3d.scenario._messages import validate
from swarm3d.scenario._schema import WorldSpec
from swarm3d.world._geometry import METRES_PER_UNIT, Geometry
from swarm3d.world._readers._model import Mesh
from swarm3d.world._readers._plans import PLANS
from swarm3d.world._readers._shape import WALKABLE, Shape
from swarm3d.world._readers._units import USUAL_STOREY, is_plausible

from .._child import in_child
from ._outlines import Outlines, outlines_of

NEAR_WIDTH = 12.0  # m shown beside the figure
USUAL_LENGTH = 40.0  # m; where nothing else tells the unit, the one nearest to this is offered
LARGE = 5_000_000  # bytes, from which a file is read in a process that can be stopped
LEAST_FLOOR = 0.15  # of the outline; the tops and undersides of walls come to less
IFC = (".ifc", ".ifczip", ".zip")
# What to read with while the user has yet to answer one of the reader's questions.
_STAND_INS = {"up": ("z",), "units": ("m", "mm", "cm")}

_UP_DOUBT = "Its shape suggests that it lies on its side. Try another up axis."

Sign = tuple[bool, str]  # whether it speaks for the reading, and what it is


@dataclass(frozen=True, kw_only=True, eq=False)
class Survey:
    reading: dict[str, Any]  # keys of [world], with stand-ins for what is open
    open: tuple[str, ...] = ()  # "units" and "up", where the reader would not guess
    guessed: tuple[str, ...] = ()  # and where it did
    problem: str = ""  # why a drawing cannot be read with these layers; then the rest is empty
    layers: Mapping[str, str] = field(default_factory=dict)  # a drawing's, with their roles
    outlines: Outlines | None = None
    units: str = "m"
    up: str = "z"
    flat: bool = False  # a plan, which always has Z up
    lowest: float = 0.0  # m
    has_floor: bool = True
    doorstep: float | None = None  # m: the ground that its exit doors need, and that it lacks
    signs: tuple[Sign, ...] = ()
    notes: tuple[str, ...] = ()


def survey(path: Path, reading: Mapping[str, Any], progress: Progress) -> Survey:
    """What it reads is cached, so the building then opens without being read again."""
    with suppress(OSError):  # the reader says what is wrong with the file
        if path.stat().st_size > LARGE or path.suffix.lower() in IFC:
            stage = f"Reading {path.name}"
            return in_child(_survey, path.absolute(), reading, progress=progress, stage=stage)
    return _survey(path, reading, progress)


def _survey(path: Path, given: Mapping[str, Any], progress: Progress) -> Survey:
    reading = {key: value for key, value in given.items() if value is not None and key != "ground"}
    progress(f"Reading {path.name}", None)
    layers = _layers(path, reading) if path.suffix.lower() == ".dxf" else {}
    try:
        geometry, answered = _read(path, reading, progress)
    except InputError as error:
        if not layers:
            raise
        return Survey(reading=reading, layers=layers, problem=str(error))
    unsettled = tuple(key for key in answered if key not in reading)
    flat = path.suffix.lower() in PLANS and (
        not layers or any(note.startswith("Layers read as") for note in geometry.notes)
    )
    if "units" in unsettled:
        with suppress(InputError):
            likeliest = answered | {"units": _likeliest_unit(geometry, flat)}
            geometry, answered = _read(path, likeliest, progress)
    progress("Measuring", None)
    shape = _shape(geometry)
    unnamed = next((n for n in geometry.notes if n.startswith("The file names no")), "")
    doubts = [note for note in geometry.notes if "its shape suggests" in note]
    floor = shape.areas[shape.facing[:, 2] > WALKABLE].sum()
    doorsteps = (re.search(r"onto a `ground` at (\S+) m", note) for note in geometry.notes)
    doorstep = next(filter(None, doorsteps), None)
    told = (unnamed, doorstep and doorstep.string)
    return Survey(
        doorstep=None if doorstep is None else float(doorstep[1]),
        reading=answered,
        open=unsettled,
        guessed=tuple(k for k, word in (("units", "unit"), ("up", "up axis")) if word in unnamed),
        layers=layers,
        outlines=outlines_of(geometry, NEAR_WIDTH),
        units=geometry.units,
        up=geometry.up,
        flat=flat,
        lowest=float(geometry.bounds[0, 2]),
        has_floor=flat or bool(floor > LEAST_FLOOR * shape.extent[:2].prod()),
        signs=(*((False, _UP_DOUBT) for _ in doubts), *_signs(shape, flat)),
        notes=tuple(n for n in geometry.notes if n not in told and "odd for a building" not in n),
    )


def _read(path: Path, keys: dict[str, Any], progress: Progress) -> tuple[Geometry, dict[str, Any]]:
    progress(f"Reading {path.name}", None)
    try:
        return load_geometry(validate(WorldSpec, {"file": str(path), **keys}, "")), keys
    except InputError as error:
        asked = [key for key in _STAND_INS if key not in keys and f"Give `{key}`" in str(error)]
        if not asked:
            raise
    *earlier, last = ({**keys, asked[0]: stand_in} for stand_in in _STAND_INS[asked[0]])
    for attempt in earlier:
        with suppress(InputError):  # a plan may not close up at the wrong scale
            return _read(path, attempt, progress)
    return _read(path, last, progress)


def _shape(geometry: Geometry) -> Shape:
    with np.errstate(all="ignore"):
        return Shape(Mesh(vertices=geometry.vertices, faces=geometry.faces))


def _likeliest_unit(geometry: Geometry, flat: bool) -> str:
    shape = _shape(geometry)

    def merit(unit: str) -> tuple[float, ...]:
        scale = METRES_PER_UNIT[unit] / METRES_PER_UNIT[geometry.units]
        usual = -abs(math.log(shape.extent[:2].max() * scale / USUAL_LENGTH + 1e-300))
        metric = unit.endswith("m")
        if flat:  # its walls were raised by us
            return metric, usual
        storey = USUAL_STOREY[0] <= (shape.storey_height(2) or 0) * scale <= USUAL_STOREY[1]
        signs = storey + shape.has_stairs(2, scale) + shape.has_doors(2, scale)
        return is_plausible(shape, 2, scale), signs, metric, usual

    return max(METRES_PER_UNIT, key=merit)


def _signs(shape: Shape, flat: bool) -> tuple[Sign, ...]:
    signs = []
    if not is_plausible(shape, 2, 1.0) or shape.extent[:2].max() < 1.5:
        signs.append((False, "That is not the size of a building."))
    if flat:
        return tuple(signs)
    if (storey := shape.storey_height(2)) and USUAL_STOREY[0] <= storey <= USUAL_STOREY[1]:
        signs.append((True, f"Storeys or walls are {metres(storey)} high."))
    elif storey:
        signs.append((False, f"Storeys or walls are {metres(storey)} high; 2 to 6 m is usual."))
    if shape.has_stairs(2, 1.0):
        signs.append((True, "It has steps of a height that people climb."))
    if shape.has_doors(2, 1.0):
        signs.append((True, "It has what look like doorways."))
    return tuple(signs)


def _layers(path: Path, reading: Mapping[str, Any]) -> dict[str, str]:
    """Each layer's role, or "" for none. Empty if the drawing is damaged."""
    from swarm3d.world._readers._dxf import layer_roles

    with suppress(InputError, OSError):
        return layer_roles(path, reading.get("layers") or {})
    return {}


def metres(length: float) -> str:
    return f"{float(f'{length:.3g}'):,.12g} m"
