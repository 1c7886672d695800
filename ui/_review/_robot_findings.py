"""The limits that robots break, as `swarm3d check` finds them."""

from collections.abc import Iterator

import numpy as np

from swarm3d._progress import Progress
from swarm3d.analysis import _tracks, _verdict
from swarm3d.analysis._safety import check_tracks
from swarm3d.runs._run import Run

from ._finding import Finding, Part, frame_near

_TITLES = {
    "speed": "Too fast",
    "acceleration": "Accelerates too hard",
    "thrust": "Needs too much thrust",
    "tilt": "Tilts too far",
    "turn_rate": "Turns too fast",
    "wheel_speed": "A wheel turns too fast",
    "separation": "Robots too close together",
    "surfaces": "Too near a surface",
    "people": "Too near a person",
    "battery": "The battery runs out",
}
# What the simulation counts at each of its steps, and the limit that each belongs to.
_COUNTED = {"robots": "separation", "surfaces": "surfaces", "people": "people"}
_BLOCK_ROWS = 20_000  # so that the run plays on while it is checked


def limits(run: Run, progress: Progress) -> Part:
    part, broken = Part(), set()
    if run.scenario.record.fps < _tracks.COARSEST or len(run.times) < 2:
        part.unchecked.append(
            f"The robots' limits: that takes two frames or more, at {_tracks.COARSEST:g} or more "
            "a second. Raise record.fps."
        )
    else:
        verdict = check_tracks(run, _blocks(run, progress))
        broken = {each.limit for each in verdict.findings if not each.holds}
        part.found.extend(_in_words(run, each) for each in verdict.findings if not each.holds)
        names = ", ".join(each.limit.replace("_", " ") for each in verdict.findings)
        part.checked.append(f"The worst case of each of the robots' limits: {names}.")
    summary = run.summary
    for kind, count in summary.get("violations", {}).items():
        if count and _COUNTED[kind] not in broken:
            detail = f"Counted {count:,} times while simulating. The frames do not show when."
            title = _TITLES[_COUNTED[kind]]
            part.found.append(
                Finding(time=summary["simulated_s"], title=title, detail=detail, grave=True)
            )
    return part


def _blocks(run: Run, progress: Progress) -> Iterator[_tracks.Tracks]:
    ids, count = np.flatnonzero(~run.stage.is_kind("pedestrian")), len(run.times)
    size = max(_BLOCK_ROWS // len(ids), 8)
    for first in range(0, count - 1, size):
        progress("Checking the robots", first / count)
        yield _tracks.tracks_of(run, ids, range(first, min(first + size + 1, count)))


def _in_words(run: Run, broken: _verdict.Finding) -> Finding:
    time, unit = broken.time or 0.0, broken.unit.replace("s2", "s²")
    frame = frame_near(run, time)
    places = frame.positions[frame.ids == broken.robot]
    other = "" if broken.other is None else f" and agent {broken.other}"
    bound = f"{'at least' if broken.at_least else 'at most'} {broken.allowed:.3g} {unit}"
    return Finding(
        time=time,
        title=_TITLES.get(broken.limit, broken.limit),
        detail=f"Robot {broken.robot} of '{broken.group}'{other}: {broken.worst:.3f} {unit}, but "
        f"it must be {bound}. {_verdict.LIMITS[broken.limit].replace('`', '')}",
        grave=True,
        agent=broken.robot,
        place=places[0] if len(places) else None,
    )
