"""The bundled worlds by name: each one's parameters and its generator."""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel, ConfigDict

from swarm3d.world._geometry import Geometry

from ._floor import FloorParams, build_floor
from ._office import OfficeParams, build_office
from ._stadium import StadiumParams, build_stadium


class OpenParams(BaseModel):
    """Unbounded empty space has nothing to set."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


WORLDS: dict[str, tuple[type[BaseModel], Callable[[Any], Geometry]]] = {
    "building": (OfficeParams, build_office),
    "stadium": (StadiumParams, build_stadium),
    "floor": (FloorParams, build_floor),
    "open": (OpenParams, lambda _params: Geometry.empty()),
}
