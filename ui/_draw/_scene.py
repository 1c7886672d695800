"""The layers in the order they are drawn. The window and the pictures both draw this."""

from time import monotonic

from PIL.Image import Image
from vispy import gloo

from swarm3d.engine._frame import Frame

from .._atlas import Chart
from .._colouring import agent_colours
from .._density import Density
from .._overlays import charts, overlay_key, overlay_of, prepare_overlays
from .._scenery import Scenery
from .._timelines import Moment
from .._view import Shot
from ._boxes_layer import BoxesLayer
from ._building_layer import BuildingLayer
from ._building_passes import JITTERS
from ._floor_layer import OverlayLayer, SectionLayer
from ._goals_layer import GoalsLayer
from ._labels_layer import LabelsLayer
from ._lines_layers import GridLayer, TrailsLayer
from ._people_layer import PeopleLayer
from ._robots_layer import RobotsLayer
from ._selection_layer import SelectionLayer

FULL_POLISH = len(JITTERS)
PAUSED = 0.6  # s with no new frame, after which a resting view has time for every detail


class Scene:
    """Draws on the current OpenGL surface, which needs a depth buffer.

    VisPy frees a scene's buffers when it is dropped, so no layer may refer back to its owner.
    """

    def __init__(self, scenery: Scenery) -> None:
        self.scenery = scenery
        self._building = BuildingLayer(scenery)
        self._section, self._overlay = SectionLayer(), OverlayLayer()
        self._people, self._robots, self._goals = PeopleLayer(), RobotsLayer(), GoalsLayer()
        self._grid, self._trails = GridLayer(), TrailsLayer()
        self._boxes, self._selection, self._labels = BoxesLayer(), SelectionLayer(), LabelsLayer()
        self._frame: Frame | None = None
        self._frame_since = 0.0

    def restage(self, scenery: Scenery) -> None:
        """Draw another scenery from now on. The same building keeps its buffers and picture."""
        if scenery.triangles is not self.scenery.triangles:
            self._building.load(scenery)
        self.scenery = scenery
        self._labels.forget()

    @property
    def polished(self) -> bool:
        """Whether drawing the same view again would improve nothing."""
        return self._building.polished

    def draw(
        self,
        shot: Shot,
        moment: Moment | None,
        *,
        polish: int,
        caption: Image | None = None,
        pointed: int | None = None,
    ) -> None:
        """`pointed` is the goal under the pointer.

        A `polish` of 0 is for a window whose camera moves, and 1 for one at rest: they draw what
        there is time for. More is for pictures: it draws that many passes and every detail, and
        makes the overlays that are missing, however long that takes.
        """
        scenery, view = shot.scenery, shot.view
        frame = None if moment is None else moment.frame
        if frame is not self._frame:
            self._frame, self._frame_since = frame, monotonic()
        hurried = polish == 0 or (polish == 1 and monotonic() < self._frame_since + PAUSED)
        if polish > 1:
            prepare_overlays(scenery, view, moment)
        found, overlay = charts(scenery, view, moment), overlay_of(scenery, view)

        gloo.set_viewport(0, 0, *shot.size)
        self._draw_building(shot, polish, found[overlay] if overlay else None)
        if scenery.grid_height is not None:
            self._grid.draw(shot, scenery.grid_height)
        if moment is not None and moment.dropped:
            self._boxes.draw_obstacles(shot, moment.dropped)
        if moment is not None and frame is not None:
            gauge = chart.gauge if (chart := found.get("density")) else None
            density = None if gauge is None else gauge.latest
            if gauge is not None and density is not None and overlay == "density":
                self._overlay.draw_density(shot, gauge, density)
            self._draw_agents(shot, moment, frame, density, hurried)
        self._boxes.draw(shot, moment)
        if frame is not None and len(frame.goals):
            self._goals.draw(shot, frame.goals, pointed)
        if moment is not None:
            self._selection.draw(shot, moment)
        key = overlay_key(scenery, view, found)
        self._labels.draw(shot, moment, key, caption=caption, pointed=pointed)

    def _draw_building(self, shot: Shot, polish: int, chart: Chart | None) -> None:
        def paint(draft: bool) -> None:
            if chart is not None:
                self._overlay.draw(shot, chart, draft=draft)
            self._section.draw(shot, draft=draft)

        self._building.draw(shot, polish, paint, chart)

    def _draw_agents(
        self, shot: Shot, moment: Moment, frame: Frame, density: Density | None, hurried: bool
    ) -> None:
        cast, levels = shot.scenery.cast, None if density is None else density.levels_of(frame.ids)
        paints = agent_colours(shot.scenery, shot.view, frame, moment.bound_for, levels)
        paints *= shot.look.tone
        if moment.trails is not None and shot.view.trails:
            by_id = cast.colours * shot.look.tone  # for those that have left
            by_id[frame.ids] = paints
            self._trails.draw(shot, moment.trails, by_id[moment.trails.ids])
        walking = cast.walking[frame.ids]
        if cast.has_people:
            own = paints[walking] if cast.has_robots else paints
            self._people.draw(shot, cast.people(frame), own, hurried=hurried)
        if cast.has_robots:
            self._robots.draw(shot, cast.robots(frame), paints[~walking], hurried=hurried)
