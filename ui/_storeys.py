"""A building's storeys, and the heights between which each is shown alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from swarm3d._arrays import Floats

PLAN_CUT = 1.8  # m above a floor: under the heads of doors, and over a stair's half landing
BAND = 0.05  # m of height that count as one level
SLAB = 1.3  # m over which a ceiling, the slab on it and the ground outside make one floor
LEAST_HEIGHT = 2.0  # m between two storeys
LEDGE, LEDGE_HEIGHT = 0.3, 2.6  # a level with less of the largest floor must be more metres away
LEAST_FLOOR = 0.08  # of the largest floor
LEAST_WALLS = 0.15  # of the storey that has most: a level with fewer is a roof
DATUM = 1.0  # m from z = 0 within which a storey is the ground floor
MOST_STOREYS = 200


@dataclass(frozen=True, kw_only=True)
class Storey:
    """Metres, in the user's coordinates. One storey's `cut` is the next one's `floor`."""

    name: str
    height: float
    floor: float
    cut: float

    @property
    def label(self) -> str:
        return f"{self.name}, {round(self.height, 1) + 0.0:.1f} m"


def find_storeys(
    named: Mapping[str, float], triangles: Floats, normals: Floats, lift: float
) -> tuple[Storey, ...]:
    """Lowest first. `lift` takes the triangles' heights to the user's."""
    if not len(triangles):
        return ()
    levels: dict[float, str] = {}
    for name, height in sorted(named.items(), key=lambda storey: storey[1]):
        levels.setdefault(round(height, 2), name)
    if not levels:
        found = [round(height + lift, 2) + 0.0 for height in _floor_heights(triangles, normals)]
        levels = dict(zip(found, _names(found), strict=True))
    heights, storeys = list(levels), []
    floor = min([float(triangles[..., 2].min() + lift), *heights]) - 1.0
    for height, above in zip(heights, [*heights[1:], np.inf], strict=False):
        cut = round(height + min(PLAN_CUT, 0.75 * (above - height)), 2)
        storeys.append(Storey(name=levels[height], height=height, floor=floor, cut=cut))
        floor = cut
    return tuple(storeys)


def storey_at(storeys: Sequence[Storey], height: float) -> Storey | None:
    """The one that shows this height, or else the top one."""
    return next((s for s in storeys if height <= s.cut), storeys[-1] if storeys else None)


def _floor_heights(triangles: Floats, normals: Floats) -> list[float]:
    a, b, c = triangles.transpose(1, 0, 2)
    areas = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
    level, upright = np.abs(normals[:, 2]) > 0.999, np.abs(normals[:, 2]) < 0.3
    if not level.any():
        return []
    bands, band_of = np.unique(np.round(a[level, 2] / BAND), return_inverse=True)
    area = np.bincount(band_of, areas[level])
    heights = np.bincount(band_of, areas[level] * a[level, 2]) / area
    low, high = triangles[upright, :, 2].min(axis=1), triangles[upright, :, 2].max(axis=1)
    tall = high - low > 1.0
    # A wide site round the building must not make its floors look small.
    walls = triangles[upright][tall].reshape(-1, 3)
    footprint = np.prod(np.ptp(walls[:, :2], axis=0)) if len(walls) else 0.0
    others = area[np.abs(heights - heights[area.argmax()]) > SLAB]
    area = np.minimum(area, max(footprint, others.max(initial=0.0)) if footprint > 1 else np.inf)

    floors: list[float] = []
    for band in np.argsort(-area, kind="stable")[: 10 * MOST_STOREYS]:
        if area[band] < LEAST_FLOOR * area.max() or len(floors) == MOST_STOREYS:
            break
        # Faces have no side, so a slab's top is known only by lying over its underside.
        alike = (np.abs(bands - bands[band]) * BAND < SLAB) & (area > 0.4 * area[band])
        height = float(heights[alike].max())
        apart = LEAST_HEIGHT if area[band] > LEDGE * area.max() else LEDGE_HEIGHT
        if all(abs(height - other) >= apart for other in floors):
            floors.append(height)
    floors.sort()
    lengths = areas[upright] / np.maximum(high - low, BAND)
    walled = [lengths[(low < h + 1.5) & (high > h + 1.5)].sum() for h in floors]
    while len(floors) > 1 and walled[len(floors) - 1] < LEAST_WALLS * max(walled):
        floors.pop()
    return floors


def _names(heights: Sequence[float]) -> list[str]:
    ground = next((k for k, height in enumerate(heights) if abs(height) <= DATUM), 0)
    return [
        "Ground" if k == 0 else f"Floor {k}" if k > 0 else f"Basement {-k}"
        for k in range(-ground, len(heights) - ground)
    ]
