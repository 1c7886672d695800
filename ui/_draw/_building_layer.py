"""The building, drawn once for each view and kept, so that a frame costs only its people."""

from typing import Any

import numpy as np
from vispy import gloo

from swarm3d._arrays import Flags

from .._palette import HORIZON, SKY, rgb
from .._scenery import Scenery
from .._view import Shot
from . import _building_shaders as glsl
from ._shader import PAINT, SOLID, Shader, surface

# Offsets within a pixel. The first pass is a quick draft; each later one is averaged in, smoothing
# the edges and shading the corners. The last is centred, since its depths are the ones kept.
JITTERS = np.array([[0, 0], [-3, 1], [3, -1], [1, 3], [-1, -3], [2, 2], [-2, -2], [-2, 3], [2, -3]])
JITTERS = np.vstack([JITTERS, [0, 0]]) / 8
GROUND_DEPTH = 0.8  # m from the lowest point that keep their colours under a glass building
ADD = {"depth_test": False, "blend": True, "blend_func": ("one", "one")}


class BuildingLayer:
    def __init__(self, scenery: Scenery) -> None:
        on_ground = scenery.triangles[..., 2].max(axis=1) < scenery.bounds[0, 2] + GROUND_DEPTH
        self._has_faces, self._has_edges = len(scenery.triangles) > 0, len(scenery.edges) > 0
        self._has_ground = on_ground.any()
        faces = _buffers(scenery, np.ones_like(on_ground))
        self._solid = Shader(glsl.FACES, glsl.SOLID_FACES, **faces)
        self._glass = Shader(glsl.FACES, glsl.GLASS_FACES, **faces)
        self._ground = Shader(glsl.FACES, glsl.SOLID_FACES, **_buffers(scenery, on_ground))
        self._edges = Shader(glsl.EDGES, glsl.GLASS_EDGES, a_position=scenery.edges.reshape(-1, 3))
        backdrop = {"u_sky": rgb(SKY), "u_horizon": rgb(HORIZON)}
        self._draft = Shader.whole_screen(glsl.SOLID_FINISH, **backdrop)
        self._shaded = Shader.whole_screen("#define SHADE_CORNERS" + glsl.SOLID_FINISH, **backdrop)
        self._glazed = Shader.whole_screen(glsl.GLASS_FINISH, **backdrop)
        self._show = Shader.whole_screen(glsl.SHOW)
        self._shot: Shot | None = None
        self._passes, self._most_passes = 0, len(JITTERS) if self._has_faces else 1

    @property
    def polished(self) -> bool:
        return self._passes == self._most_passes

    @property
    def depths(self) -> Any:
        """The depth texture of the last view drawn."""
        return self._faces.depth_buffer

    def draw(self, shot: Shot, *, polish: int) -> None:
        """Fill the surface's colours and depths, after at most `polish` more passes."""
        resized = self._shot is None or shot.size != self._shot.size
        if resized:
            self._faces = surface(shot.size, depth=True)
            self._sums = surface(shot.size, storage="rgba32f")
            self._picture = surface(shot.size)
        # With no faces there is only the backdrop, which is the same from every side.
        if shot != self._shot and (self._has_faces or resized):
            self._shot, self._passes = shot, 0
            self._add_pass(shot)
        for _ in range(min(polish, self._most_passes - self._passes)):
            self._add_pass(shot)
        self._show.set(u_colours=self._picture.color_buffer, u_depths=self.depths)
        self._show.draw(shot, SOLID | {"depth_func": "always"})

    def _add_pass(self, shot: Shot) -> None:
        with self._faces:
            gloo.set_state(depth_mask=True)
            gloo.clear(color=(0, 0, 0, 0), depth=True)
        finish = self._draw_glass(shot) if shot.view.see_through else self._draw_solid(shot)
        self._passes += 1
        finish.set(u_weight=1 / self._passes)
        with self._picture:
            finish.draw(shot, PAINT)

    def _draw_solid(self, shot: Shot) -> Shader:
        if self._has_faces:
            self._solid.set(u_jitter=JITTERS[self._passes])
            with self._faces:
                self._solid.draw(shot, SOLID)
        finish = self._shaded if self._passes else self._draft
        turn = self._passes / (len(JITTERS) - 1)
        finish.set(u_colours=self._faces.color_buffer, u_depths=self.depths, u_turn=turn)
        return finish

    def _draw_glass(self, shot: Shot) -> Shader:
        for shader in (self._ground, self._glass, self._edges):
            shader.set(u_jitter=JITTERS[self._passes])
        if self._has_ground:
            with self._faces:
                self._ground.draw(shot, SOLID)
                gloo.clear(color=False, depth=True)  # it hides nobody
        with self._sums:
            gloo.clear(color=(0, 0, 0, 0), depth=False)
            if self._has_faces:
                self._glass.draw(shot, ADD)
            if self._has_edges:
                self._edges.draw(shot, ADD, "lines")
        self._glazed.set(u_colours=self._sums.color_buffer, u_ground=self._faces.color_buffer)
        return self._glazed


def _buffers(scenery: Scenery, chosen: Flags) -> dict[str, Any]:
    return {
        "a_position": gloo.VertexBuffer(scenery.triangles[chosen].reshape(-1, 3)),
        "a_normal": gloo.VertexBuffer(scenery.normals[chosen].repeat(3, axis=0)),
        "a_colour": gloo.VertexBuffer(scenery.colours[chosen].repeat(3, axis=0)),
    }
