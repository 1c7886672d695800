"""What a scene keeps from one frame, and one edit, to the next."""

import gc
from dataclasses import replace

import numpy as np
import pytest
from staging import EXIT, changed, easel, house, shot_of, staged
from vispy import gloo

from swarm3d.ui._draw._keepsake import Keepsake
from swarm3d.ui._draw._scene import FULL_POLISH, Scene
from swarm3d.ui._scenery import restaged

HIDDEN_AND_SEEN = [[8, 0.6, 0], [8, 4.5, 0]]


@pytest.mark.parametrize("copies", [True, False])
def test_a_window_at_rest_reaches_the_picture_and_walls_hide_people_throughout(copies, monkeypatch):
    if not copies:
        monkeypatch.setattr(Keepsake, "keep", lambda *_: False)
    monkeypatch.setattr("swarm3d.ui._draw._building_layer.REFINING_TIME", 1e-4)
    scenery, moment = staged(house(), HIDDEN_AND_SEEN)
    shot = shot_of(scenery, storey=0, elevation=35)
    with easel(scenery) as (draw, _):
        picture = draw(shot, moment, FULL_POLISH)
    with easel(scenery) as (draw, scene):
        frames = [draw(shot, moment, 0)]
        while not scene.polished:
            frames.append(draw(shot, moment, 1))
        again = draw(shot, moment, 1)
    reds = [(frame[..., 0] - frame[..., 2] > 80)[:, 240:].sum() for frame in frames]
    assert min(reds) > 0.9 * max(reds) > 50
    assert np.array_equal(again, picture)
    sketched, drawn = (frame.max(axis=2) > 60 for frame in (frames[0], picture))
    assert (sketched != drawn).sum() < 0.05 * drawn.sum()  # the same outline


def test_an_edit_keeps_the_building_and_shows_the_change():
    scenery, moment = staged(house(), HIDDEN_AND_SEEN)
    edited = restaged(scenery, replace(scenery.stage, geometry=house(), exits={"a": EXIT}), None)
    assert edited.triangles is scenery.triangles
    with easel(scenery) as (draw, scene):
        before = draw(shot_of(scenery, storey=0), moment, FULL_POLISH)
        scene.restage(edited)
        after = draw(shot_of(edited, storey=0), moment, 0)
        assert scene.polished
        assert changed(before, after).sum() > 1000

        taller = restaged(edited, replace(edited.stage, geometry=house(3)), None)
        assert np.array_equal(taller.centre, scenery.centre)
        scene.restage(taller)
        rebuilt = draw(shot_of(taller), moment)
    with easel(taller) as (draw, _):
        assert np.array_equal(rebuilt, draw(shot_of(taller), moment))


def test_dropped_scenes_and_buildings_free_their_buffers():
    scenery, moment = staged(house(), HIDDEN_AND_SEEN, exits={"a": EXIT})
    counts = []
    gc.collect()
    gc.disable()  # the collector may wait long, and does not know how large a buffer is
    try:
        with easel(scenery) as (draw, scene):
            for storeys in (2, 3, 2):
                scenery = restaged(scenery, replace(scenery.stage, geometry=house(storeys)), None)
                scene.restage(scenery)
                draw(shot := shot_of(scenery, storey=0), moment)
                with gloo.FrameBuffer(gloo.RenderBuffer((8, 8)), gloo.RenderBuffer((8, 8))):
                    Scene(scenery).draw(shot, moment, polish=2)
                gloo.flush()
                gloo.flush()
                counts.append(len(gloo.get_current_canvas().context.shared.parser._objects))
    finally:
        gc.enable()
    assert counts[2] <= counts[0]
