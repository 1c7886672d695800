"""An empty floor to draw walls on."""

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from swarm3d.world._geometry import Geometry

from ._sketch import Sketch

_TILE_COLOURS = np.array([(150, 158, 170), (142, 150, 162)])
_MOST_TILES = 100  # along a side


class FloorParams(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    length: float = Field(30, ge=1, le=500, description="Along X from 0, m")
    width: float = Field(20, ge=1, le=500, description="Along Y from 0, m")


def build_floor(params: FloorParams) -> Geometry:
    """Chequered in metres, or if large in tens of metres, for a sense of scale."""
    tile = 1.0 if max(params.length, params.width) <= _MOST_TILES else 10.0
    xs, ys = (np.append(np.arange(0, end, tile), end) for end in (params.length, params.width))
    i, j = np.indices((len(xs) - 1, len(ys) - 1)).reshape(2, -1)
    sketch = Sketch()
    sketch.floor((xs[i], xs[i + 1]), (ys[j], ys[j + 1]), 0.0, _TILE_COLOURS[(i + j) % 2])
    return sketch.geometry(exits={}, places={})
