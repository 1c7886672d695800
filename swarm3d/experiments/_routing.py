"""Tests of the ways that people take."""

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.experiments._bench import Bench
from swarm3d.experiments._layouts import (
    RISER,
    TREAD,
    Rectangle,
    Table,
    crowd,
    flight,
    floor,
    plan,
    way_out,
)
from swarm3d.experiments._verdict import TOLERANCE, Plot, Verdict, listed

_RUN, _RISE = 9 * TREAD, 9 * RISER  # of half a storey


def _small_rooms() -> tuple[list[Floats], list[Table]]:
    """Three storeys of 16 rooms along a corridor, with a stair that turns on a half landing."""
    parts, groups = [], []
    for storey in range(3):
        z = 2 * _RISE * storey
        parts += [floor((0, 0, 24, 2), z), floor((24, -0.6, 26, 2.6), z)]
        for k, (x, side) in enumerate((x, side) for x in range(0, 24, 3) for side in (-1, 1)):
            door_y, room_y = (2.0, 2.2) if side > 0 else (-0.2, -4.2)
            room = (x, room_y, x + 2.8, room_y + 4)
            parts += [floor(room, z), floor((x + 1, door_y, x + 2, door_y + 0.2), z)]
            groups.append(crowd(4, room, z, name=f"room_{storey}_{k}"))
        if storey:
            parts += [
                flight((26, -0.6, 26 + _RUN, 0.9), z, z - _RISE),
                floor((26 + _RUN, -0.6, 27.5 + _RUN, 2.6), z - _RISE),
                flight((26, 1.1, 26 + _RUN, 2.6), z - 2 * _RISE, z - _RISE),
            ]
    return [*parts, floor((-3, 0.4, 0, 1.6))], groups


def parameter_study(bench: Bench) -> Verdict:
    (parts, groups), end, speeds = _small_rooms(), way_out("door", (-3, 0, -2, 2)), [0.5, 0.75, 1.0]

    def total(label: str, speed: float | Table) -> float:
        people = (group | {"speed": speed} for group in groups)
        return bench.run(label, parts, [end], *people, fps=1).total_time

    fixed = [total(f"fixed-{v:g}", v) for v in speeds]
    spread = [total(f"spread-{v:g}", {"min": v - 0.25, "max": v + 0.25}) for v in speeds]
    curves = {"fixed": (speeds, fixed), "0.25 m/s either way": (speeds, spread)}
    return Verdict(
        asked="plot the total time at 0.5, 0.75 and 1.0 m/s",
        found=f"{listed(fixed)} s; with a spread, {listed(spread)} s",
        passed=None,
        plots=[Plot("Mean free speed, m/s", "Total time, s", curves)],
    )


def cabins(bench: Bench, profile: str) -> Verdict:
    """Cabins 1 to 6 lie north of the corridor, and 7 to 12 south. The main exit narrows cabin 3."""
    spaces: list[Rectangle] = [(0, 0, 20, 0.9), (7.7, 0.9, 8.9, 8)]
    groups, at_main = [], []
    for number in range(1, 13):
        x, north, main = 3 * ((number - 1) % 6), number <= 6, (number - 1) % 6 < 4
        y, count = (1.0 if north else -5.1), 1 if number == 3 else 2
        cabin = (x, y, x + (1.6 if number == 3 else 2.9), y + 5)
        spaces += [cabin, (x + 0.4, -0.1 * (not north), x + 1.3, 0.9 + 0.1 * north)]
        keys: Table = {
            "profile": profile,
            "route": "assigned",
            "exits": ["main" if main else "second"],
        }
        groups.append(crowd(count, cabin, name=f"cabin_{number}", **keys))
        at_main += [main] * count
    ends = [way_out("main", (7.7, 7, 8.9, 8)), way_out("second", (19, 0, 20, 0.9))]
    x, y, _ = bench.run("cabins", plan(*spaces), ends, *groups).ends.T
    right = int(np.where(at_main, y > 6.2, x > 18.2).sum())
    return Verdict(
        asked="each takes the exit assigned to their cabin",
        found=f"{right} of {len(x)} do",
        passed=right == len(x),
    )


def choice_of_exit(bench: Bench) -> Verdict:
    world = plan(
        (0, 0, 30, 20),
        (21, 20, 22, 20.2),
        (26, 20, 27, 20.2),
        (19, 20.2, 23.9, 23),
        (24.1, 20.2, 29, 23),
    )
    ends = [way_out("near", (19, 22, 23.9, 23)), way_out("far", (24.1, 22, 29, 23))]
    people = crowd(1000, (0, 0, 15, 20), route="quickest")
    # Both doors are full to the end, so the near one's lead is less than the spread between seeds.
    runs = (
        bench.run(f"hall-seed-{seed}", world, ends, people, fps=1, seed=seed)
        for seed in range(1, 11)
    )
    counts = np.array([(tracks.ends[:, 0] > 24).sum() for tracks in runs])
    far = float(counts.mean())
    return Verdict(
        asked="most take the near exit, and some the far one",
        found=f"{1000 - far:.1f} and {far:.1f}; in ten seeds, {counts.min()} to {counts.max()} "
        "take the far one",
        passed=TOLERANCE * 1000 <= far < 500,
    )


def short_or_level(bench: Bench) -> Verdict:
    z = 2 * _RISE
    upstairs = [(0, 0, 6, 6), (20, 0, 26, 6), (2, 6, 4, 26), (22, 6, 24, 26), (2, 26, 24, 28)]
    parts = [
        *(floor(rectangle, z) for rectangle in upstairs),
        flight((6, 2, 6 + 2 * _RUN, 4), z, 0),
        floor((6 + 2 * _RUN, 2, 20 - 2 * _RUN, 4)),
        flight((20 - 2 * _RUN, 2, 20, 4), 0, z),
    ]
    people, end = crowd(50, (0, 0, 4, 6), z), way_out("goal", (25, 0, 26, 6), z)
    heights = bench.run("floors", parts, [end], people).points[:, :, 2]
    short = int((np.nanmin(heights, axis=0) < 1).sum())
    kind = "short" if short == 50 else "mixed" if short else "long"
    return Verdict(
        asked="report whether the short way by two stairs or the long level one is taken",
        found=f"{kind} ({short} of 50 by the stairs); configurable with waypoints",
        passed=None,
    )
