import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import swarm3d
from swarm3d._errors import InputError
from swarm3d.ui._output._render import render_picture

SIZE = (640, 400)
RIGHT_OF_LEGEND = np.s_[:, 165:]


def picture(folder, **options):
    out = folder / "picture.png"
    render_picture(swarm3d.open_run(folder), out, **{"size": SIZE} | options)
    with Image.open(out) as image:
        return np.asarray(image).astype(int)


def walking(pixels):
    """Where the blue of someone at full speed is."""
    red, green, blue = pixels[RIGHT_OF_LEGEND].transpose(2, 0, 1)
    return (blue - red > 90) & (blue > green)


def standing(pixels):
    return pixels[RIGHT_OF_LEGEND][..., 0] - pixels[RIGHT_OF_LEGEND][..., 2] > 90


def test_people_are_drawn_where_they_are_in_the_colour_of_their_speed(recorded):
    folder = recorded()
    start, early, late = (picture(folder, time=t, azimuth=0) for t in (0, 2, 5))
    assert standing(start).sum() > 100 > walking(start).sum()
    assert walking(early).sum() > 100 > standing(early).sum()
    assert np.nonzero(walking(late))[1].mean() > np.nonzero(walking(early))[1].mean() + 50


def test_the_exit_is_marked(recorded):
    pixels = picture(recorded(), azimuth=0)
    columns = np.nonzero(pixels[..., 1] - pixels[..., [0, 2]].max(axis=2) > 25)[1]
    assert len(columns) > 500
    assert np.median(columns) > 0.65 * SIZE[0]


def test_a_roof_does_not_hide_the_people(recorded):
    folder = recorded(roof=True)
    assert walking(picture(folder)).sum() > 100
    assert walking(picture(folder, cut=1.0)).sum() > 100


def test_a_surveyed_model_far_from_the_origin_looks_the_same(recorded):
    near = picture(recorded("near", roof=True), time=0)
    far = picture(recorded("far", roof=True, offset=4_000_000.0), time=0)
    assert (np.abs(near - far).max(axis=2) > 30).mean() < 0.001


def test_a_run_without_trajectories_has_a_picture_but_no_times(recorded):
    folder = recorded(fps=0)
    assert not walking(picture(folder)).any()
    with pytest.raises(InputError, match="no trajectories"):
        picture(folder, time=1)


def test_robots_are_pictured_under_way_however_long_they_then_hover(flight, tmp_path):
    folder = swarm3d.run(swarm3d.load_scenario(flight(abreast=[0.0])), out=tmp_path / "out").path
    pixels = picture(folder, azimuth=0)[RIGHT_OF_LEGEND]
    drones = np.nonzero((pixels[..., 2] > 200) & (pixels[..., 0] < 120))[1]
    goal = np.nonzero((pixels[..., 0] > 200) & (pixels[..., 2] < 120))[1]
    assert goal.mean() - drones.mean() > 100


def test_bad_options_are_refused_and_nothing_is_written(recorded):
    folder = recorded()
    before = set(folder.iterdir())
    for option, value in [
        ("time", -1),
        ("time", 999),
        ("time", float("nan")),
        ("size", (0, 100)),
        ("cut", float("inf")),
        ("cut", -5),
        ("elevation", 120),
    ]:
        with pytest.raises(InputError, match=f"^{option}:"):
            picture(folder, **{option: value})
    assert set(folder.iterdir()) == before


def test_a_failed_write_leaves_no_partial_file(recorded):
    folder = recorded()
    (folder / "picture.png").mkdir()
    before = set(folder.iterdir())
    with pytest.raises(InputError, match="is a folder"):
        picture(folder)
    assert set(folder.iterdir()) == before


def test_a_picture_needs_no_display(recorded):
    folder = recorded()
    script = (
        "import pathlib, swarm3d; from swarm3d.ui._output._render import render_picture;"
        f"render_picture(swarm3d.open_run('.'), pathlib.Path('bare.png'), size={SIZE})"
    )
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    subprocess.run([sys.executable, "-c", script], cwd=folder, env=bare, check=True)
    with Image.open(folder / "bare.png") as image:
        assert image.size == SIZE
        assert walking(np.asarray(image).astype(int)).sum() > 100
