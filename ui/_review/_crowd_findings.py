"""Who does not get out, and where people queue or are packed tight, as the report has it."""

from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.sparse.csgraph import connected_components

from swarm3d._arrays import Floats, Ints
from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d.analysis._analysis import Analysis
from swarm3d.analysis._crowding import PEAK_WINDOW
from swarm3d.analysis._holdups import sample_spacing
from swarm3d.analysis._queues import _describe
from swarm3d.runs._run import Run

from .._wording import LEAST_CUT_OFF, clock
from ._finding import Finding, Part, frame_near

DENSE = 4.0  # persons/m2: the top class of the report's map
MOST = 10  # of each kind


def who_remains(run: Run) -> Part:
    summary, walking = run.summary, run.stage.is_kind("pedestrian")
    part, end = Part(checked=["Trapped people, and floor with no way out."]), summary["simulated_s"]

    def at(place: dict[str, Any] | None, title: str, detail: str) -> Finding:
        agent, near = (place["ids"][0], np.array(place["near"])) if place else (None, None)
        return Finding(time=end, title=title, detail=detail, grave=True, agent=agent, place=near)

    if (cut_off := summary["unreachable_m2"]) >= LEAST_CUT_OFF:
        detail = (
            f"{cut_off:g} m² of where people were to start has no route to an exit, so nobody was "
            "put there. The overlay 'Areas with no route' shows it."
        )
        part.found.append(Finding(time=0, title="Floor with no way out", detail=detail, grave=True))
    places = summary["trapped_at"][:MOST]
    for place in places:
        detail = f"Of '{place['group']}', with no way to an open exit."
        part.found.append(at(place, f"{_people(place['count'])} trapped", detail))
    if others := summary["trapped"] - sum(place["count"] for place in places):
        part.found.append(at(None, f"{others:,} more trapped", "In other places."))
    if summary["status"] != "interrupted":
        part.checked.append("The time limit.")
        if remaining := int((walking & (run.departures.exits < 0)).sum()):
            fullest = next((p for p in summary["remaining_at"] if walking[p["ids"][0]]), None)
            detail = f"{_people(remaining)} not out, so there is no evacuation time."
            part.found.append(at(fullest, "Time limit reached", detail))
    return part


def congestion(run: Run, progress: Progress) -> Part:
    if len(run.times) < 2:
        return Part(unchecked=["Queues and density: there are too few recorded frames."])
    analysis = Analysis(run, progress=progress)
    queues, cells, peaks = analysis.queues(), analysis._cells, analysis._crowding.peak
    worst, dense = list(queues.head(MOST).itertuples()), _dense_places(analysis)
    heads = [np.linalg.norm(cells.centres - [q.x, q.y, q.z], axis=1).argmin() for q in worst]
    times, crowding = _crowding_at(run, analysis, np.array([*heads, *dense[:MOST]], int))
    part = Part(checked=["Queues.", f"Density over {DENSE:g} people/m² for {PEAK_WINDOW:g} s."])

    _measure(analysis, part)

    def at(cell: int, time: float, title: str, detail: str) -> Finding:
        place, frame = cells.centres[cell], frame_near(run, time)
        frame = frame.only(run.stage.is_kind("pedestrian")[frame.ids])
        nearest = frame.ids[np.linalg.norm(frame.positions - place, axis=1).argsort()[:1]]
        agent = int(nearest[0]) if len(nearest) else None
        detail = f"{analysis._floor.names[cells.storeys[cell]]}. {detail}"
        return Finding(time=time, title=title, detail=detail, grave=False, agent=agent, place=place)

    for queue, head, heads_near in zip(worst, heads, crowding, strict=False):
        stood = (times >= queue.start_s) & (times <= queue.end_s)
        detail = (
            f"From {clock(queue.start_s)[:-3]} to {clock(queue.end_s)[:-3]}, "
            f"{_people(queue.people)} waited up to {queue.longest_wait_s:.0f} s."
        )
        thickest = float(times[np.where(stood, heads_near, -1).argmax()])
        part.found.append(at(head, thickest, f"Queue {_lower(queue.place)}", detail))
    for cell, heads_near in zip(dense[:MOST], crowding[len(heads) :], strict=True):
        title = f"High density {_lower(_describe(run, cells, cell))}"
        detail = f"{peaks[cell]:.1f} people/m² over {min(PEAK_WINDOW, run.times[-1]):.0f} s."
        part.found.append(at(cell, float(times[heads_near.argmax()]), title, detail))
    for count, kind in ((len(queues), "queues"), (len(dense), "dense places")):
        if count > MOST:
            part.checked.append(f"Only the {MOST} worst of {count:,} {kind} are listed.")
    return part


def _measure(analysis: Analysis, part: Part) -> None:
    try:
        lines, areas = analysis.lines(), analysis.areas()
    except InputError as error:
        part.unchecked.append(f"Lines and areas: {error}")
        return
    for line in lines.itertuples():
        flow = f", at {line.flow:.2f} a second" if np.isfinite(line.flow) else ""
        part.measured.append(f"{line.Index}: {_people(int(line.people))} crossed{flow}.")
    for area in areas.itertuples():
        peak = f"up to {area.peak_density:.1f} people/m² over {PEAK_WINDOW:g} s"
        part.measured.append(f"{area.Index}: {peak}.")


def _dense_places(analysis: Analysis) -> list[int]:
    """The densest cell of each patch, worst first."""
    peaks, links = analysis._crowding.peak, analysis._cells.links
    dense = np.flatnonzero(peaks > DENSE)
    dense = dense[np.argsort(-peaks[dense], kind="stable")]
    patch_of = connected_components(links[dense][:, dense], directed=False)[1]
    return [int(dense[k]) for k in np.sort(np.unique(patch_of, return_index=True)[1])]


def _crowding_at(run: Run, analysis: Analysis, chosen: Ints) -> tuple[Floats, Floats]:
    """The times of the samples, and (cells, samples) the people round each over a window."""
    if not len(chosen):
        return np.zeros(0), np.zeros((0, 0))
    cells, times, heads = analysis._cells, [], []
    nearby = cells.nearby[chosen]
    for sample in analysis._samples("Finding the worst moments"):
        where = cells.of_node[sample.nodes]
        times.append(sample.time)
        heads.append(nearby @ np.bincount(where[where >= 0], minlength=len(cells.areas)))
    window = max(round(PEAK_WINDOW / sample_spacing(run)[1]), 1)
    return np.array(times), uniform_filter1d(np.transpose(heads), window, mode="constant")


def _people(count: int) -> str:
    return f"{count:,} {'person' if count == 1 else 'people'}"


def _lower(words: str) -> str:
    return words[0].lower() + words[1:]
