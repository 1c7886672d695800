"""A building as triangles: what every reader and generator produces."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from swarm3d._arrays import Floats, Ints

METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
GROUND_MARGIN = 5.0  # m that an added floor reaches beyond the building
_UNDERLAY = 0.01  # m
_THICKEST_WALL = 1.5  # m
PLAIN_COLOUR = (205, 203, 198)
GROUND_COLOUR = (150, 156, 150)


@dataclass(frozen=True, kw_only=True, eq=False)
class Geometry:
    """Triangles in metres, Z up, at the coordinates of the user's file. Faces are two-sided."""

    vertices: Floats  # (v, 3) float64
    faces: Ints  # (f, 3) int32
    colours: Ints | None = None  # (f, 3) uint8 RGB; None where the file gives none
    units: str = "m"  # how the file was read
    up: str = "z"
    notes: tuple[str, ...] = ()  # what was assumed or left out, for the user
    # Ways out that the building names itself, as (2, 3) boxes. Used when a scenario lists none.
    exits: Mapping[str, Floats] = field(default_factory=dict)
    # Named sets of (n, 3) floor points where people can start, such as seats.
    places: Mapping[str, Floats] = field(default_factory=dict)
    # Named spaces and storeys, each as the (k, 3, 3) triangles of its floor.
    regions: Mapping[str, Floats] = field(default_factory=dict)
    storeys: Mapping[str, float] = field(default_factory=dict)  # name -> floor height
    ground: float | None = None  # height of the floor that was added

    @classmethod
    def empty(cls) -> "Geometry":
        return cls(vertices=np.zeros((0, 3)), faces=np.zeros((0, 3), np.int32))

    @property
    def bounds(self) -> Floats:
        """(2, 3) lowest and highest corner; zeros for empty space."""
        if not len(self.vertices):
            return np.zeros((2, 3))
        return np.array([(axis.min(), axis.max()) for axis in self.vertices.T]).T.copy()

    def with_ground(self, height: float, outline: Floats | None = None) -> "Geometry":
        """With a floor round a (2, 3) box, by default its own bounds."""
        outline = self.bounds if outline is None else outline
        (x0, y0), (x1, y1) = outline[:, :2] + [[-GROUND_MARGIN], [GROUND_MARGIN]]
        # Level with the building's own floor, it would flicker and could not be told from it.
        height -= _UNDERLAY * self._has_floor_at(height)
        corners = np.array([[x0, y0, height], [x1, y0, height], [x1, y1, height], [x0, y1, height]])
        grounded = self.with_triangles(corners[[[0, 1, 2], [0, 2, 3]]], GROUND_COLOUR)
        return replace(grounded, ground=height)

    def _has_floor_at(self, height: float) -> bool:
        """The undersides of walls are too narrow to count."""
        level = np.abs(self.vertices[:, 2] - height) < _UNDERLAY / 2
        a, b, c = self.vertices[self.faces[level[self.faces].all(axis=1)]].transpose(1, 0, 2)
        doubled_areas = np.abs(np.cross(b - a, c - a)[:, 2])
        rounds = sum(np.linalg.norm(side, axis=1) for side in (b - a, c - b, a - c))
        outline = np.prod(np.ptp(self.bounds, axis=0)[:2])
        wide = (2 * doubled_areas > _THICKEST_WALL * rounds).any()  # by its inscribed circle
        return bool(wide or doubled_areas.sum() > outline)

    def with_triangles(self, triangles: Floats, colour: tuple[int, int, int]) -> "Geometry":
        if not len(triangles):
            return self
        faces = np.arange(3 * len(triangles), dtype=np.int32).reshape(-1, 3) + len(self.vertices)
        colours = self.colours
        if colours is None:
            colours = np.tile(np.array(PLAIN_COLOUR, np.uint8), (len(self.faces), 1))
        return replace(
            self,
            vertices=np.vstack([self.vertices, triangles.reshape(-1, 3)]),
            faces=np.vstack([self.faces, faces]),
            colours=np.vstack([colours, np.tile(np.array(colour, np.uint8), (len(faces), 1))]),
        )
