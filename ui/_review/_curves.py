"""A run's figures against time, for the plots."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from time import monotonic

import numpy as np

from swarm3d._arrays import Flags, Floats
from swarm3d.runs._run import Run

from .._moment import ROUNDING

POINTS = 240  # at most, on a curve
MOST_LINES = 6
FLOW_WINDOW, FLOW_STEP = 5.0, 0.25  # s
FLOW_MEANING = f"All exits, over the last {FLOW_WINDOW:g} s"
SWARM = {
    "nearest_least": ("Least separation, m", "Between the centres of two robots of a group"),
    "polarisation": ("Order, 0 to 1", "Polarisation: 1 when all of a group move the same way"),
    "milling": ("Milling, 0 to 1", "1 when all of a group circle their centre"),
    "spread": ("Spread, m", "The mean distance from a group's centre"),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Chart:
    title: str
    meaning: str
    lines: Mapping[str, tuple[Floats, Floats]]  # times and values, by name; "" needs no legend
    least_top: float = 0.0  # of the axis


Curves = tuple[Chart, ...]


class CurveReader:
    """For one run, which may be given again as it grows. Only speeds need its frames."""

    def __init__(self) -> None:
        # By frame: people present, their mean speed, and the robots' mean speed.
        self._samples: dict[int, tuple[float, float, float]] = {}

    def unread(self, run: Run) -> list[int]:
        # A stride that doubles keeps what was read of use.
        stride = 2 ** int(np.ceil(np.log2(max(len(run.times) / POINTS, 1))))
        return [k for k in range(0, len(run.times), stride) if k not in self._samples]

    def read(self, run: Run, deadline: float) -> None:
        """At least one frame, and more until the monotonic clock reaches the deadline."""
        walking, run = run.stage.is_kind("pedestrian"), copy(run)
        for index in self.unread(run):
            frame = run.frame(index)
            people = np.hypot(*frame.velocities[walking[frame.ids], :2].T)
            robots = np.linalg.norm(frame.velocities[~walking[frame.ids]], axis=1)
            self._samples[index] = (len(people), _mean(people), _mean(robots))
            if monotonic() > deadline:
                return

    def curves(self, run: Run, end: float) -> Curves:
        stage, read = run.stage, sorted(self._samples)
        walking, times = stage.is_kind("pedestrian"), np.linspace(0, end, POINTS)
        sampled = run.times[read]
        present, people, robots = np.array([self._samples[k] for k in read]).reshape(-1, 3).T
        charts = []
        if walking.any():
            left = np.sort(run.departures.times[walking])
            inside: tuple[Floats, Floats] = times, len(left) - _by(left, times)
            if any(group.arrivals for group in run.scenario.groups):
                inside = sampled, present
            charts += [
                _chart("People inside", "Who have entered and not left", inside),
                Chart(title="Left by exit", meaning="So far", lines=_by_sink(run, walking, times)),
                _chart("Flow out, people/s", FLOW_MEANING, _flow(left, end)),
                _chart("Mean speed, m/s", "In plan, of all who are inside", (sampled, people)),
            ]
        if not walking.all():
            if len(stage.sinks) > len(stage.exits):
                arrived = _by_sink(run, ~walking, times)
                charts.append(Chart(title="Robots arrived", meaning="So far", lines=arrived))
            charts += _swarm_charts(run)
            charts.append(_chart("Robots' speed, m/s", "The mean of all", (sampled, robots)))
        return tuple(charts)


def _chart(title: str, meaning: str, line: tuple[Floats, Floats]) -> Chart:
    return Chart(title=title, meaning=meaning, lines={"": line})


def _mean(values: Floats) -> float:
    return float(values.mean()) if len(values) else np.nan


def _by(ascending: Floats, times: Floats) -> Floats:
    return ascending.searchsorted(times + ROUNDING).astype(float)


def _flow(left: Floats, end: float) -> tuple[Floats, Floats]:
    """On a fixed grid, so that a peak stays as it was while the run grows."""
    busy = min(end, left[np.isfinite(left)].max(initial=0) + FLOW_WINDOW + FLOW_STEP)
    times = np.arange(0, busy, FLOW_STEP)
    times, flow = _thinned(times, (_by(left, times) - _by(left, times - FLOW_WINDOW)) / FLOW_WINDOW)
    last = np.diff(_by(left, np.array([end - FLOW_WINDOW, end]))) / FLOW_WINDOW
    return np.append(times, end), np.append(flow, last)


def _by_sink(run: Run, chosen: Flags, times: Floats) -> dict[str, tuple[Floats, Floats]]:
    """Of many, the busiest, and the others as one."""
    stage, gone = run.stage, chosen & (run.departures.exits >= 0)
    sinks, size = run.departures.exits[gone], len(times) + 1
    slots = sinks * size + times.searchsorted(run.departures.times[gone] - ROUNDING)
    counts = np.bincount(slots, minlength=len(stage.sinks) * size).reshape(-1, size)
    counts = counts[:, :-1].cumsum(axis=1, dtype=float)
    people = stage.is_kind("pedestrian")[chosen].any()
    own = np.arange(len(stage.exits)) if people else np.arange(len(stage.exits), len(stage.sinks))
    if len(own) <= MOST_LINES:
        return {stage.sinks[k]: (times, counts[k]) for k in own}
    ranked = own[np.argsort(-counts[own, -1], kind="stable")]
    shown, others = np.sort(ranked[: MOST_LINES - 1]), ranked[MOST_LINES - 1 :]
    lines = {stage.sinks[k]: (times, counts[k]) for k in shown}
    return lines | {f"mean of {len(others)} others": (times, counts[others].mean(axis=0))}


def _swarm_charts(run: Run) -> list[Chart]:
    rows, stage = run._contents.statistics, run.stage
    swarms = np.unique(rows["group"][rows["count"] > 1])[:MOST_LINES]
    alone = len(np.unique(rows["group"])) == 1
    by_group = {"" if alone else stage.group_names[k]: rows[rows["group"] == k] for k in swarms}
    return [
        Chart(
            title=title,
            meaning=meaning,
            lines={name: _thinned(own["t"], own[key]) for name, own in by_group.items()},
            least_top=float(title.endswith("0 to 1")),
        )
        for key, (title, meaning) in SWARM.items()
        if by_group
    ]


def _thinned(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest of each stretch, so that no close call is lost."""
    if len(times) <= 2 * POINTS:
        return times, values
    size = -(-len(times) // POINTS)
    padded = np.pad(values, (0, -len(values) % size), "edge").reshape(-1, size)
    known = np.nan_to_num(padded, nan=np.inf), np.nan_to_num(padded, nan=-np.inf)
    picks = np.arange(len(padded)) * size + [known[0].argmin(axis=1), known[1].argmax(axis=1)]
    picks = np.unique(picks.clip(max=len(times) - 1))
    return times[picks], values[picks]
