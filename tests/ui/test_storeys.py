from dataclasses import replace

import numpy as np
import pytest
from staging import EXIT, LEGEND, around, easel, house, like, shot_of, solids, staged

from swarm3d.engine._site import load_geometry
from swarm3d.scenario._schema import WorldSpec
from swarm3d.ui._palette import SPEED_COLOURS
from swarm3d.ui._section import section_fill, section_lines
from swarm3d.ui._storeys import storey_at

STANDING = SPEED_COLOURS[0]


def labels(geometry):
    return [storey.label for storey in staged(geometry)[0].storeys]


def test_storeys_are_the_tops_of_slabs_and_no_roof_or_desk():
    office = load_geometry(WorldSpec(builtin="building", params={"storeys": 3}))
    assert labels(office) == ["Ground, 0.0 m", "Floor 1, 3.4 m", "Floor 2, 6.8 m"]
    sunken = replace(house(3), vertices=house(3).vertices - [0, 0, 3])
    assert labels(sunken) == ["Basement 1, -3.0 m", "Ground, 0.0 m", "Floor 1, 3.0 m"]


def test_a_wide_site_does_not_hide_the_storeys():
    site = solids([[-300, -300, -0.5], [300, 300, -0.3]])
    triangles = site.vertices[site.faces]
    assert labels(house().with_triangles(triangles, (1, 2, 3)))[1:] == ["Floor 1, 3.0 m"]


def test_a_ledge_is_no_storey():
    floors = [[[0, 0, z - 0.2], [12, 6, z]] for z in (0, 5, 10)]
    hall = solids(*floors, [[0, 0, 0], [12, 0.3, 10]], [[0, 0, 2.1], [12, 1, 2.2]])
    assert labels(hall) == ["Ground, 0.0 m", "Floor 1, 5.0 m"]


def test_the_names_in_a_file_are_kept():
    named = replace(house(), storeys={"OG": 3.0, "EG": 0.0, "EG again": 0.0})
    assert labels(named) == ["EG, 0.0 m", "OG, 3.0 m"]


def test_every_height_on_a_stair_is_in_exactly_one_storey():
    scenery, _ = staged(house(3))
    heights = np.linspace(0, 6, 601)
    shown = [shot_of(scenery, storey=k).shows(heights - scenery.centre[2]) for k in range(3)]
    assert (np.sum(shown, axis=0) == 1).all()
    assert [storey_at(scenery.storeys, z).height for z in (-9, 0, 3.1, 99)] == [0, 0, 3, 6]


def test_a_ray_meets_only_what_lies_between_floor_and_cut():
    scenery, _ = staged(house())
    below, up = np.array([8, 3, -5]) - scenery.centre, np.array([0, 0, 1.0])
    assert scenery.first_hit(below, up, None) == pytest.approx(4.8)
    assert scenery.first_hit(below, up, 4.8, 1.8) == pytest.approx(7.8)
    assert scenery.first_hit(below, up, 2.0, 1.8) is None


@pytest.mark.parametrize("glass", [False, True])
def test_a_storey_alone_shows_only_its_own_people_and_exits(glass):
    places = [[6, 3, 0], [9, 3, 3]]
    scenery, moment = staged(house(), places, exits={"door": EXIT})
    with easel(scenery) as (draw, _):
        for storey in (0, 1):
            shot = shot_of(scenery, storey=storey, see_through=glass)
            pixels = draw(shot, moment)
            seen = [like(around(pixels, shot, np.add(p, [0, 0, 1.4])), STANDING) for p in places]
            assert [each.any() for each in seen] == [storey == 0, storey == 1]
            green = (pixels[..., 1] - pixels[..., [0, 2]].max(axis=2) > 40)[:, LEGEND:]
            assert green.any() == (storey == 0)


def test_the_section_fills_the_walls_and_not_the_rooms():
    geometry = house()
    a, b, c = section_fill(section_lines(geometry.vertices[geometry.faces], 1.8)).transpose(1, 0, 2)
    rooms = (3.7 + 7.4) * 5.4
    assert np.abs(np.cross(b - a, c - a)[:, 2]).sum() / 2 == pytest.approx(12 * 6 - rooms)


def test_a_cut_wall_is_solid_and_darker_than_the_floor():
    scenery, moment = staged(house())
    shot = shot_of(scenery, at=(4.15, 3, 0), distance=8, storey=0)
    with easel(scenery) as (draw, _):
        pixels = draw(shot, moment)
    wall, floor = around(pixels, shot, [4.15, 3, 1.8], 8), around(pixels, shot, [6, 3, 0])
    assert np.ptp(wall, axis=0).max() == 0
    assert wall.mean() < 0.7 * floor.mean()
