"""Retake the start page's pictures from real runs: python tools/gallery.py [EXAMPLE ...]"""

import sys
from dataclasses import replace
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image

import swarm3d
from swarm3d.ui._draw._scene import FULL_POLISH
from swarm3d.ui._output._render import Look, moment_of, set_up
from swarm3d.ui._output._studio import studio
from swarm3d.worlds._examples import example_names, example_path

SIZE = (560, 315)  # twice a card's, for dense screens
DRAWN = (1600, 900)
BORDER = 160  # pixels cropped from each side, and with them the legend
USUAL_TIME = 20.0  # s
# Each example's moment in seconds, and how it is looked at.
SHOTS: dict[str, tuple[float, dict[str, Any]]] = {}


def picture(name: str) -> Image.Image:
    time, look = SHOTS.get(name, (USUAL_TIME, {}))
    scenario = swarm3d.load_scenario(name, {"record.fps": 4})
    with TemporaryDirectory() as folder:
        run = swarm3d.run(scenario.model_copy(update={"duration": time}), folder)
        moment = moment_of(run, float(run.times[-1]))
        setup = set_up(run, moment, Look(size=DRAWN, caption=False, **look))
    with studio(replace(setup, scale=1.0)) as draw:
        image = draw(setup.view, moment, FULL_POLISH)
    top = BORDER * DRAWN[1] / DRAWN[0]
    middle = (BORDER, top, DRAWN[0] - BORDER, DRAWN[1] - top)
    return image.resize(SIZE, Image.Resampling.LANCZOS, middle)


if __name__ == "__main__":
    for example in sys.argv[1:] or example_names():
        out = example_path(example).with_suffix(".webp")
        picture(example).save(out, quality=82, method=6)
        print(f"{out.name}: {out.stat().st_size / 1000:.0f} kB")
