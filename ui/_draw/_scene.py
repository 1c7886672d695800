"""The layers in the order they are drawn. The window and the pictures both draw this."""

from PIL.Image import Image
from vispy import gloo

from .._scenery import Scenery
from .._timelines import Moment
from .._view import Shot
from ._building_layer import JITTERS, BuildingLayer
from ._exits_layer import ExitsLayer
from ._goals_layer import GoalsLayer
from ._labels_layer import LabelsLayer
from ._lines_layers import GridLayer, TrailsLayer
from ._people_layer import PeopleLayer
from ._robots_layer import RobotsLayer

FULL_POLISH = len(JITTERS)


class Scene:
    """Draws on the current OpenGL surface, which needs a depth buffer."""

    def __init__(self, scenery: Scenery) -> None:
        self.scenery = scenery
        self._building = BuildingLayer(scenery)
        self._people = PeopleLayer()
        self._robots, self._goals = RobotsLayer(), GoalsLayer(scenery)
        self._grid, self._trails = GridLayer(), TrailsLayer()
        self._exits = ExitsLayer(scenery)
        self._labels: LabelsLayer | None = None

    def restage(self, scenery: Scenery) -> None:
        """Draw another scenery from now on. The same building keeps its buffers and picture."""
        if scenery.triangles is not self.scenery.triangles:
            self._building = BuildingLayer(scenery)
        self.scenery, self._labels = scenery, None
        self._people = PeopleLayer()
        self._goals, self._exits = GoalsLayer(scenery), ExitsLayer(scenery)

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
        """`pointed` is the goal under the pointer."""
        gloo.set_viewport(0, 0, *shot.size)
        self._building.draw(shot, polish=polish)
        if self.scenery.grid_height is not None:
            self._grid.draw(shot, self.scenery.grid_height)
        if moment is not None and moment.trails is not None and shot.view.trails:
            self._trails.draw(shot, moment.trails)
        frame = None if moment is None else moment.frame
        if frame is not None and self.scenery.cast.has_people:
            self._people.draw(shot, frame)
        if frame is not None and self.scenery.cast.has_robots:
            self._robots.draw(shot, self.scenery.cast.robots(frame))
        self._exits.draw(shot)
        if frame is not None and len(frame.goals):
            self._goals.draw(shot, frame.goals, pointed)
        if self._labels is None or self._labels.scale != shot.scale:
            self._labels = LabelsLayer(self.scenery, shot.scale)
        self._labels.draw(shot, self._building.depths, frame, caption=caption, pointed=pointed)
