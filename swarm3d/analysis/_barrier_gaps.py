"""How near robots come to a door or an obstacle in the time for which it is solid."""

import numpy as np

from swarm3d.analysis._distances import Encounter, bows
from swarm3d.analysis._tracks import Tracks
from swarm3d.engine._barriers import Span, gaps_to
from swarm3d.scenario._groups import Group

_STRIDE = 0.01  # m between the points of a path that are measured
_MOST_PIECES = 400


def nearest_to_barrier(tracks: Tracks, span: Span, group: Group, within: float) -> Encounter:
    """From a robot's body."""
    radius, nearest = group.vehicle.radius, Encounter(within, 0.0, -1)
    starts, moves = tracks.positions[:-1], np.diff(tracks.positions, axis=0)
    lengths, bow, clock = np.linalg.norm(moves, axis=2), bows(tracks), tracks.run_times
    beyond = (starts - np.clip(starts, *span.box))[..., : 3 if group.kind == "drone" else 2]
    near = np.linalg.norm(beyond, axis=2) - lengths - bow < within + radius
    k, column = np.nonzero(near & ((clock[1:] >= span.start) & (clock[:-1] < span.end))[:, None])
    if not len(k):
        return nearest
    starts, moves, bow = starts[k, column], moves[k, column], bow[k, column]
    pieces = min(int(lengths[k, column].max() / _STRIDE) + 1, _MOST_PIECES)
    for share in np.linspace(0, 1, pieces + 1):
        times = clock[k] + share * (clock[k + 1] - clock[k])
        gaps = (gaps_to(span.box, starts + share * moves, group) - bow).clip(0) - radius
        gaps[(times < span.start) | (times >= span.end)] = np.inf
        if gaps[row := gaps.argmin()] < nearest.distance:
            time = np.interp(k[row] + share, np.arange(len(clock)), tracks.times)
            nearest = Encounter(float(gaps[row]), float(time), int(column[row]))
    return nearest
