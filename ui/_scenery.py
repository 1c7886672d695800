"""A stage made ready to draw. This is slow for a large building, and needs no OpenGL."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from swarm3d._arrays import Floats, Ints
from swarm3d.engine._frame import Frame, Stage
from swarm3d.world._geometry import GROUND_COLOUR, Geometry

from ._atlas import Atlas
from ._cast import Cast, cast_of
from ._palette import DARK, rgb
from ._storeys import Storey, find_storeys

PERSON_HEIGHT = 1.72  # m
FLOOR_COLOUR, SLOPE_COLOUR, WALL_COLOUR = "#8f98a6", "#b0a794", "#e6e3dc"
CREASE_COSINE = 0.85  # faces that meet at more than about 30 degrees have an edge between them
SHORTEST_EDGE = 0.95  # m; shorter ones are furniture and seats, which would fog a glass building
EXIT_REACH = 5.0  # m beyond the building to which an exit's box is drawn


@dataclass(frozen=True, kw_only=True, eq=False)
class Scenery:
    """Coordinates are relative to `centre`: float32 is too coarse for a surveyed model's own."""

    stage: Stage
    cast: Cast
    grid_height: float | None  # only open space has a grid
    centre: Floats  # (3,) float64, in the user's coordinates
    bounds: Floats  # (2, 3)
    triangles: Floats  # (f, 3, 3) float32
    normals: Floats  # (f, 3) float32, to either side
    colours: Floats  # (f, 3) float32
    edges: Floats  # (e, 2, 3) float32 creases and borders
    exits: Mapping[str, Floats]  # name -> (2, 3) box
    storeys: tuple[Storey, ...]  # lowest first, in the user's coordinates
    atlas: Atlas  # filled on demand
    outline: Floats  # (k, 3) the points that "frame all" shows
    hull: Floats  # (k, 3) those of them that are the building's own
    middles: Floats  # (f, 3) and
    reaches: Floats  # (f,) a sphere round each triangle

    @property
    def unbounded(self) -> bool:
        """Whether this is open space, with at most some obstacles in it."""
        return self.grid_height is not None

    def first_hit(
        self, origin: Floats, direction: Floats, cut: float | None, floor: float | None = None
    ) -> float | None:
        """How many times `direction` it is to the first face between floor and cut, if any."""
        offsets = self.middles - origin.astype(np.float32)
        along = offsets @ (direction / np.linalg.norm(direction)).astype(np.float32)
        squared = np.einsum("ij,ij->i", offsets, offsets)
        near = squared * 0.9999 - along**2 <= self.reaches**2  # with room for rounding
        a, b, c = (self.triangles[near].astype(float) - origin).transpose(1, 0, 2)
        weights = np.array([np.cross(b, c), np.cross(c, a), np.cross(a, b)]) @ direction
        total = weights.sum(axis=0)
        pierced = (weights * total >= 0).all(axis=0) & (total != 0)
        hits = np.einsum("ij,ij->i", a, np.cross(b, c))[pierced] / total[pierced]
        hits = hits[hits > 0]
        if cut is not None:
            hits = hits[origin[2] + hits * direction[2] <= cut - self.centre[2]]
        if floor is not None:
            hits = hits[origin[2] + hits * direction[2] >= floor - self.centre[2]]
        return float(hits.min()) if len(hits) else None


def prepare_scenery(
    stage: Stage, frame: Frame | None, *, unbounded: bool = False, centre: Floats | None = None
) -> Scenery:
    """`frame` has the agents that the view must hold beside the building."""
    geometry, cast = stage.geometry, cast_of(stage)
    if centre is None:
        points = np.vstack([geometry.bounds[: 2 * len(geometry.vertices)], _agents(cast, frame)])
        centre = (points.min(axis=0) + points.max(axis=0)) / 2 if len(points) else np.zeros(3)
    placed = geometry.vertices - centre
    vertices = placed.astype(np.float32)
    triangles = vertices.take(geometry.faces, axis=0)
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    real = areas > 0
    triangles = triangles.compress(real, axis=0)
    normals = normals.compress(real, axis=0) / areas[real, None]
    middles = (triangles[:, 0] + triangles[:, 1] + triangles[:, 2]) / 3
    spokes = (triangles[:, corner] - middles for corner in range(3))
    colours = _face_colours(geometry, np.flatnonzero(real), normals, unbounded)
    if unbounded and geometry.colours is not None:
        colours[(geometry.colours[real] == GROUND_COLOUR).all(axis=1)] = rgb(DARK.field)
    building = Scenery(
        stage=stage,
        cast=cast,
        grid_height=0.0 if unbounded else None,
        centre=centre,
        bounds=geometry.bounds - centre,
        triangles=triangles,
        normals=normals,
        colours=colours,
        edges=_edges(triangles, normals),
        exits={},
        atlas=Atlas(geometry, centre),
        storeys=() if unbounded else find_storeys(geometry.storeys, triangles, normals, centre[2]),
        outline=np.zeros((0, 3)),
        hull=_outline(placed),
        middles=middles,
        reaches=np.sqrt(np.max([np.einsum("ij,ij->i", each, each) for each in spokes], axis=0)),
    )
    return _peopled(building, stage, frame)


def restaged(
    scenery: Scenery, stage: Stage, frame: Frame | None, *, unbounded: bool | None = None
) -> Scenery:
    """For an edited stage, about the same centre. It is quick while the building is the same."""
    unbounded = scenery.unbounded if unbounded is None else unbounded
    if unbounded == scenery.unbounded and _is_same(scenery.stage.geometry, stage.geometry):
        return _peopled(scenery, stage, frame)
    return prepare_scenery(stage, frame, unbounded=unbounded, centre=scenery.centre)


def _is_same(one: Geometry, other: Geometry) -> bool:
    parts = ("vertices", "faces", "colours")
    return one is other or all(np.array_equal(getattr(one, p), getattr(other, p)) for p in parts)


def _agents(cast: Cast, frame: Frame | None) -> Floats:
    if frame is None:
        return np.zeros((0, 3))
    return np.vstack([frame.positions, np.add(cast.people(frame).positions, [0, 0, PERSON_HEIGHT])])


def _peopled(building: Scenery, stage: Stage, frame: Frame | None) -> Scenery:
    cast, centre, geometry = cast_of(stage), building.centre, stage.geometry
    agents = _agents(cast, frame) - centre
    points = np.vstack([agents, geometry.bounds - centre]) if len(geometry.vertices) else agents
    outline = np.vstack([building.hull, _outline(agents)])
    if not len(points):
        points = np.array([[-5.0, -5.0, 0.0], [5.0, 5.0, 0.0]]) - centre
        outline = _outline(points)
    bounds = np.array([points.min(axis=0), points.max(axis=0)])
    exits = {
        name: np.clip(box - centre, bounds[0] - [EXIT_REACH, EXIT_REACH, 0], bounds[1] + EXIT_REACH)
        for name, box in stage.exits.items()
        if not cast.only_robots  # they have no use for them
    }
    return replace(
        building,
        stage=stage,
        cast=cast,
        grid_height=min(-centre[2], bounds[0, 2]) if building.unbounded else None,
        bounds=bounds,
        exits=exits,
        outline=np.vstack([outline, *exits.values()]),
    )


def _face_colours(geometry: Geometry, faces: Ints, normals: Floats, unbounded: bool) -> Floats:
    if geometry.colours is not None and (
        unbounded or (geometry.colours != geometry.colours[:1]).any()
    ):
        return (geometry.colours[faces] / 255).astype(np.float32)
    # One colour throughout is an exporter's default, and tells floors from walls no better.
    by_slope = np.array([rgb(WALL_COLOUR), rgb(SLOPE_COLOUR), rgb(FLOOR_COLOUR)], np.float32)
    return by_slope[np.digitize(np.abs(normals[:, 2]), [0.5, 0.999])]


def _edges(triangles: Floats, normals: Floats) -> Floats:
    """The long edges, but for those inside a flat or smooth surface."""
    sides = triangles[:, [1, 2, 0]] - triangles
    face, side = np.nonzero(np.einsum("ijk,ijk->ij", sides, sides) >= SHORTEST_EDGE**2)
    if not len(face):
        return np.zeros((0, 2, 3), np.float32)
    # Many files repeat a corner for each face that meets there.
    tips = np.concatenate([triangles[face, side], triangles[face, (side + 1) % 3]])
    corners, merged = _distinct(tips.round(3))
    ends = np.sort(merged.reshape(2, -1).T, axis=1)
    keys = ends[:, 0] * len(corners) + ends[:, 1]
    _, first, edge_of = np.unique(keys, return_index=True, return_inverse=True)
    cosines = np.einsum("ij,ij->i", normals[face], normals[face[first[edge_of]]])
    creased = np.bincount(edge_of, np.abs(cosines) < CREASE_COSINE) > 0
    return np.asarray(corners[ends[first[creased | (np.bincount(edge_of) == 1)]]])


def _distinct(points: Floats) -> tuple[Floats, Ints]:
    """As `np.unique` along axis 0 with its inverse, which is several times slower."""
    order = np.lexsort(points.T[::-1])
    ordered, inverse = points[order], np.empty(len(points), np.int64)
    fresh = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    inverse[order] = np.cumsum(fresh) - 1
    return ordered[fresh], inverse


def _outline(points: Floats) -> Floats:
    """The outermost points of what stands on the ground, so that a wide site is left out."""
    if not len(points):
        return points
    ground = points[:, 2].min()
    standing = points[points[:, 2] > ground + 1.0]
    if len(standing) and max(map(np.ptp, standing.T[:2])) > np.ptp(points[:, :2]) / 3:
        points = standing
    turns = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    directions = [(np.cos(turn), np.sin(turn), rise) for turn in turns for rise in (0, 1, 4)]
    columns = np.ascontiguousarray(points.T, np.float32)
    outermost = points[[np.argmax(way @ columns) for way in np.array(directions, np.float32)]]
    return np.vstack([outermost, outermost * [1, 1, 0] + [0, 0, ground]])
