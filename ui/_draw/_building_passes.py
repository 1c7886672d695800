"""The draws that make a picture of the building, solid or as glass."""

from collections.abc import Generator, Hashable, Iterator
from typing import Any

import numpy as np
from vispy import gloo

from .._view import Shot
from . import _building_shaders as glsl
from . import _glass_shaders as glass
from ._building_mesh import BuildingMesh, Choice, Picked
from ._keepsake import Keepsake
from ._shader import PAINT, SHOW, SOLID, Shader, surface

# Offsets within a pixel. Each pass is averaged in, smoothing the edges, and all but the first shade
# the corners. The last is centred, since its depths are the ones kept.
JITTERS = np.array([[0, 0], [-3, 1], [3, -1], [1, 3], [-1, -3], [2, 2], [-2, -2], [-2, 3], [2, -3]])
JITTERS = np.vstack([JITTERS, [0, 0]]) / 8
ADD = {"depth_test": False, "blend": True, "blend_func": ("one", "one")}
COVER = {"depth_test": False, "blend": False}
STRIPS = 4  # in which a pass is finished


class Passes:
    def __init__(self) -> None:
        # Software OpenGL is quicker with a shader that cannot discard.
        self._whole = Shader(glsl.FACES, glsl.WHOLE_FACES)
        self._solid = Shader(glsl.FACES, glsl.SOLID_FACES)
        self._glass = Shader(glsl.FACES, glass.GLASS_FACES)
        self._veil = Shader(glsl.FACES, glass.VEIL_FACES)
        self._wires = Shader(glass.EDGES, glass.GLASS_EDGES)
        self._lines = Shader(glass.EDGES, glass.SKETCH_EDGES)
        self._backdrop = Shader.whole_screen(glsl.BACKDROP)
        self._creased = Shader.whole_screen(glsl.SOLID_FINISH)
        self._shaded = Shader.whole_screen("#define SHADE_CORNERS" + glsl.SOLID_FINISH)
        self._glazed = Shader.whole_screen(glass.GLASS_FINISH)
        self._show = Shader.whole_screen(glsl.SHOW)
        self._size, self._blank = (0, 0), Keepsake()
        self._blank_of: Hashable = None

    def load(self, mesh: BuildingMesh | None) -> None:
        self._mesh = mesh
        if mesh is not None:
            for shader in (self._whole, self._solid, self._glass, self._veil):
                shader.set(**mesh.faces)
            for shader in (self._wires, self._lines):
                shader.set(**mesh.edges)

    def clear(self, shot: Shot) -> None:
        if self._blank_of == (shot.size, shot.look):
            self._blank.restore()
            return
        gloo.set_state(depth_mask=True)
        gloo.clear(color=False, depth=True)
        self._backdrop.draw(shot, COVER)
        self._blank_of = (shot.size, shot.look) if self._blank.keep(shot.size) else None

    def sketch(self, shot: Shot, choice: Choice) -> None:
        """Straight onto the surface, with no smoothing or shading of corners."""
        if shot.view.see_through:
            self._veil.set(u_ground=1.0)
            _draw(self._veil, shot, PAINT, [choice.ground])
            self._veil.set(u_ground=0.0)
            _draw(self._veil, shot, PAINT, choice.faces)
            _draw(self._lines, shot, PAINT, [choice.edges], mode="lines")
        else:
            _draw(self._opaque(shot), shot, SOLID, choice.faces)

    def refine(self, shot: Shot) -> Iterator[bool]:
        """Each item is a short piece of work, and says whether it has finished a pass."""
        assert self._mesh is not None
        if shot.size != self._size:
            self._size, self._picture = shot.size, surface(shot.size)
            self._faces = surface(shot.size, depth=True)
            self._sums = surface(shot.size, storage="rgba32f")
        choice, (width, height) = self._mesh.whole(shot), shot.size
        for count in range(len(JITTERS)):
            with self._faces:
                gloo.set_state(depth_mask=True)
                gloo.clear(color=(0, 0, 0, 0), depth=True)
            draw = self._draw_glass if shot.view.see_through else self._draw_solid
            finish = yield from draw(shot, choice, count)
            finish.set(u_weight=1 / (count + 1))
            rows = -(-height // STRIPS)
            for strip in range(STRIPS):
                with self._picture:
                    gloo.set_scissor(0, strip * rows, width, rows)
                    finish.draw(shot, PAINT | {"scissor_test": True})
                    gloo.set_state(scissor_test=False)
                yield strip == STRIPS - 1

    def show(self, shot: Shot) -> None:
        self._show.set(u_colours=self._picture.color_buffer, u_depths=self._faces.depth_buffer)
        self._show.draw(shot, SHOW)

    def _opaque(self, shot: Shot) -> Shader:
        return self._whole if shot.view.cut is None and shot.view.floor is None else self._solid

    def _draw_solid(self, shot: Shot, choice: Choice, count: int) -> Generator[bool, None, Shader]:
        for batch in choice.faces:
            with self._faces:
                _draw(self._opaque(shot), shot, SOLID, [batch], count)
            yield False
        finish, faces = self._shaded if count else self._creased, self._faces
        turn = count / (len(JITTERS) - 1)
        finish.set(u_colours=faces.color_buffer, u_depths=faces.depth_buffer, u_turn=turn)
        return finish

    def _draw_glass(self, shot: Shot, choice: Choice, count: int) -> Generator[bool, None, Shader]:
        with self._faces:
            _draw(self._opaque(shot), shot, SOLID, [choice.ground], count)
            gloo.clear(color=False, depth=True)  # it hides nobody
        with self._sums:
            gloo.clear(color=(0, 0, 0, 0), depth=False)
            _draw(self._wires, shot, ADD, [choice.edges], count, "lines")
        yield False
        for batch in choice.faces:
            with self._sums:
                _draw(self._glass, shot, ADD, [batch], count)
            yield False
        self._glazed.set(u_colours=self._sums.color_buffer, u_ground=self._faces.color_buffer)
        return self._glazed


def _draw(
    shader: Shader,
    shot: Shot,
    state: dict[str, Any],
    batches: list[Picked],
    count: int = 0,
    mode: str = "triangles",
) -> None:
    for batch in batches:
        if batch.size:
            shader.set(u_jitter=JITTERS[count])
            shader.draw(shot, state, mode, batch.indices)
