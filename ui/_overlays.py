"""The charts of the floor that a view needs, and the legend of its overlay."""

import textwrap

from . import _palette as palette
from ._atlas import Chart, Question, Subject
from ._colouring import LONGEST_ROW, Entry, colouring_of, density_key
from ._scenery import Scenery
from ._timelines import Moment
from ._view import Overlay, View


def overlays(scenery: Scenery) -> tuple[Overlay, ...]:
    """Those that mean something here. Robots find their ways on surfaces of their own."""
    if not len(scenery.triangles) or scenery.cast.only_robots:
        return ()
    floors: tuple[Overlay, ...] = ("walkable", "no_route", "routes")
    return (*floors, "density") if scenery.cast.has_people else floors


def overlay_of(scenery: Scenery, view: View) -> Overlay | None:
    return view.overlay if view.overlay in overlays(scenery) else None


def questions(scenery: Scenery, view: View, moment: Moment | None) -> list[Question]:
    subjects: list[Subject] = [] if (shown := overlay_of(scenery, view)) is None else [shown]
    if colouring_of(scenery, view) == "density" and shown != "density":
        subjects.append("density")
    closed, dropped = (frozenset(), ()) if moment is None else (moment.closed, moment.dropped)
    return [
        Question(subject=subject, stage=scenery.stage, closed=closed, dropped=dropped)
        for subject in subjects
    ]


def prepare_overlays(scenery: Scenery, view: View, moment: Moment | None) -> None:
    """Make what this view of this moment still lacks. Not for Qt's thread: it may take seconds."""
    for question in questions(scenery, view, moment):
        gauge = scenery.atlas.make(question).gauge
        if gauge is not None and moment is not None and moment.frame is not None:
            gauge.read(moment.frame, scenery.cast.walking)


def are_prepared(scenery: Scenery, view: View, moment: Moment | None) -> bool:
    frame = None if moment is None else moment.frame
    for chart in charts(scenery, view, moment).values():
        if chart is None:
            return False
        gauge = chart.gauge
        if gauge and frame and (gauge.latest is None or gauge.latest.frame is not frame):
            return False
    return True


def charts(scenery: Scenery, view: View, moment: Moment | None) -> dict[Subject, Chart | None]:
    """None for those that are not made yet."""
    return {q.subject: scenery.atlas.look_up(q) for q in questions(scenery, view, moment)}


def overlay_key(scenery: Scenery, view: View, found: dict[Subject, Chart | None]) -> list[Entry]:
    for chart in found.values():
        if chart is None or chart.trouble:
            words = chart.trouble if chart else "Measuring the floor…"
            return [Entry("title", "", line) for line in textwrap.wrap(words, LONGEST_ROW)]
    shown = overlay_of(scenery, view)
    if shown == "density":
        return [] if colouring_of(scenery, view) == "density" else density_key()
    if shown is None or (chart := found[shown]) is None:
        return []
    if shown == "walkable":
        return [Entry("square", palette.WALKABLE, "Walkable floor")]
    rows = [Entry("arrow", "", "To the nearest open exit")] * (shown == "routes")
    if len(chart.parts["no_route"].fine):
        why = "No route to an exit" if scenery.stage.exits else "No route: add an exit"
        return [*rows, Entry("stripes", palette.NO_ROUTE, why)]
    return rows or [Entry("title", "", "Every room has a route out")]
