"""Retake the start page's pictures from real runs: python tools/gallery.py [EXAMPLE ...]"""

import sys
from dataclasses import replace
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

import swarm3d
from swarm3d.runs._run import Run
from swarm3d.ui._draw._scene import FULL_POLISH
from swarm3d.ui._output._render import Look, moment_of, set_up
from swarm3d.ui._output._studio import studio
from swarm3d.worlds._examples import example_names, example_path

SIZE = (560, 315)  # twice a card's, for dense screens
DRAWN = (1600, 900)
KEPT = (288, 162, 1312, 738)  # the middle, clear of the legend
WHOLE = 0.68  # the zoom at which that holds about all of the scene


class Shot(NamedTuple):
    time: float  # s
    look: dict[str, Any]
    near: float | None = None  # m from the middle one of the robots


SHOTS = {
    "building": Shot(18, {"zoom": 0.72}),
    "congestion": Shot(12, {"zoom": 0.6, "azimuth": 300, "switches": {"colouring": "group"}}),
    "crossing": Shot(22, {"storey": "1", "elevation": 42}, near=30),
    "delivery": Shot(9, {"storey": "1", "elevation": 38}, near=16),
    "fire": Shot(50, {"storey": "2", "zoom": 0.85, "azimuth": 330}),
    "flyover": Shot(30, {"elevation": 20}, near=120),
    "herd": Shot(25, {"zoom": 0.9, "switches": {"colouring": "speed"}}),
    "overwatch": Shot(30, {"elevation": 28, "azimuth": 200}, near=60),
    "predators": Shot(25, {"zoom": 0.8}),
    "search": Shot(22, {"storey": "1", "elevation": 45, "azimuth": 320}, near=22),
    "stadium": Shot(45, {"zoom": 0.7}),
    "vortex": Shot(40, {"zoom": 0.85}),
    "wander": Shot(20, {"zoom": 0.7}),
}
USUAL = Shot(20, {"zoom": WHOLE})


def recorded(name: str, folder: str) -> Run:
    scenario = swarm3d.load_scenario(name, {"record.fps": 4})
    return swarm3d.run(
        scenario.model_copy(update={"duration": SHOTS.get(name, USUAL).time}), folder
    )


def picture(run: Run, shot: Shot) -> Image.Image:
    moment = moment_of(run, min(shot.time, float(run.times[-1])))
    setup = set_up(run, moment, Look(size=DRAWN, caption=False, **shot.look))
    view, scenery = setup.view, setup.scenery
    if shot.near is not None and moment.frame is not None:
        robots = scenery.cast.robots(moment.frame).positions - scenery.centre
        middle = robots[np.linalg.norm(robots - np.median(robots, axis=0), axis=1).argmin()]
        view = replace(view, camera=replace(view.camera, target=tuple(middle), distance=shot.near))
    with studio(replace(setup, scale=1.2)) as draw:
        return draw(view, moment, FULL_POLISH // 3).resize(SIZE, Image.Resampling.LANCZOS, KEPT)


if __name__ == "__main__":
    for example in sys.argv[1:] or example_names():
        out = example_path(example).with_suffix(".webp")
        with TemporaryDirectory() as folder:
            image = picture(recorded(example, folder), SHOTS.get(example, USUAL))
        image.save(out, quality=82, method=6)
        print(f"{out.name}: {out.stat().st_size / 1000:.0f} kB")
