from itertools import combinations

import numpy as np
import pytest
from staging import EXIT, LEGEND, around, changed, easel, house, lawn, like, shot_of, staged

from swarm3d.models._speed_classes import CLASS_COLOURS
from swarm3d.ui import _palette as palette
from swarm3d.ui._colouring import agent_colours, colour_key
from swarm3d.ui._view import View

# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
SIGHTS = {
    "normal": np.eye(3),
    "protan": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deutan": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    "tritan": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
CLEARLY_APART = 15  # CIE76, in which about 2.3 is just noticeable
PALETTES = {
    "speeds, and robots among people": palette.SPEED_COLOURS + palette.ROBOT_COLOURS_AMONG_PEOPLE,
    "groups and exits": (*palette.ROBOT_COLOURS, palette.UNKNOWN),
    "densities": (*palette.DENSITY_COLOURS, palette.UNKNOWN),
    "speed classes": CLASS_COLOURS,
}


def closest_pair(colours):
    shares = np.array([palette.rgb(colour) for colour in colours])
    linear = np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)
    distances = []
    for sight in SIGHTS.values():
        xyz = (linear @ np.transpose(sight)).clip(0, 1) @ TO_XYZ.T / TO_XYZ.sum(axis=1)
        x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
        lab = np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])
        distances += [np.linalg.norm(one - other) for one, other in combinations(lab, 2)]
    return min(distances)


@pytest.mark.parametrize("name", PALETTES)
def test_colours_stay_apart_for_the_colour_blind(name):
    for look in (palette.DARK, palette.LIGHT):
        assert closest_pair([look.toned(colour) for colour in PALETTES[name]]) > CLEARLY_APART


def test_that_measure_catches_red_against_green():
    assert closest_pair(["#d62728", "#2ca02c"]) < CLEARLY_APART


def test_people_have_the_colour_that_the_legend_gives_their_group_or_exit():
    places, exits = [[5, 3, 0], [8, 3, 0]], {"a": EXIT, "b": EXIT + 0.1}
    scenery, moment = staged(lawn(), places, groups=[0, 1], exits=exits)
    with easel(scenery) as (draw, _):
        for colouring, names in (("group", ["first", "second"]), ("exit", ["b", "a"])):
            shot = shot_of(scenery, colouring=colouring)
            pixels = draw(shot, moment, bound_for=np.array([1, 0]))
            key = {row.text: row.colour for row in colour_key(scenery, shot.view)}
            for (x, y, _), own, other in zip(places, names, names[::-1], strict=True):
                body = around(pixels, shot, [x, y, 1.5])
                assert like(body, key[own]).sum() > 10 > like(body, key[other]).sum()
                assert like(pixels[:, :LEGEND], key[own], 0.01).sum() > 40


def test_robots_alone_can_be_coloured_by_speed_and_fall_back_on_their_group():
    scenery, moment = staged(lawn(), [[5, 3, 1]], speed=2.0, group_kinds=("drone",) * 2)

    def colour(colouring):
        return agent_colours(scenery, View(colouring=colouring), moment.frame, None, None)[0]

    (bar,) = colour_key(scenery, View(colouring="speed"))
    wanted = palette.rgb(palette.SPEED_COLOURS[bar.ticks.index(2.0)])
    assert colour("speed") == pytest.approx(wanted, abs=0.01)
    assert colour("density") == pytest.approx(palette.rgb(palette.ROBOT_COLOURS[0]))


@pytest.mark.parametrize("glass", [False, True])
def test_the_light_look_has_a_light_backdrop_and_dark_lettering(glass):
    scenery, moment = staged(house(), [[6, 3, 0]])
    with easel(scenery) as (draw, _):
        dark, light = (
            draw(shot_of(scenery, light=on, see_through=glass), moment) for on in (False, True)
        )
    for part in (np.s_[:20], np.s_[-80:-62, 25:150]):  # the sky, and the legend's title
        assert np.median(dark[part]) < 60 < 215 < np.median(light[part])
    assert light[-80:-62, 25:150].min() < 60
    assert np.abs(light[180, 520] - light[180, 5]).max() > 10  # the house still shows


def test_what_is_closed_is_striped_and_a_dropped_box_is_solid():
    door = np.array([[3, 1, 0], [5, 5, 1.0]])
    scenery, moment = staged(
        lawn(), [[8, 3, 0]], exits={"out": door + np.array([7, 0, 0])}, places={"door": door}
    )
    shot = shot_of(scenery)
    with easel(scenery) as (draw, _):
        plain, closed = draw(shot, moment), draw(shot, moment, closed=frozenset({"out", "door"}))
        dropped = draw(shot, moment, dropped=(np.array([[7, 2, 0], [9, 4, 2.0]]),))
    for point in ([11, 2, 1], [4, 2, 1]):
        before, after = (np.ptp(around(p, shot, point, 5).mean(axis=1)) for p in (plain, closed))
        assert before < 10 < 40 < after  # in lightness alone
    assert changed(plain, dropped).sum() > 2000
    assert like(around(dropped, shot, [8, 3, 1.5]), palette.OBSTACLE).all()
