import os
import time
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from PIL import Image, ImageColor
from PyQt6.QtCore import Qt

from swarm3d._errors import InputError, Swarm3dError
from swarm3d._progress import silent
from swarm3d.engine._site import load_geometry
from swarm3d.scenario._schema import WorldSpec
from swarm3d.ui._child import in_child
from swarm3d.ui._start import _survey
from swarm3d.ui._start._scale_dialog import ScaleDialog
from swarm3d.ui._start._survey import survey
from swarm3d.ui._theme import colours


def room(path, *, scale=1.0, floor=True, y_up=False):
    """10 by 6 m with walls 3 m high, and a part named Door across its middle."""
    plan = [(0, 0), (10, 0), (10, 6), (0, 6), (5, 0), (5, 6)]
    corners = np.array([(x, y, z) for z in (0, 3) for x, y in plan]) * scale
    corners = corners[:, [0, 2, 1]] * (1, 1, -1) if y_up else corners
    lines = [f"v {x} {y} {z}" for x, y, z in corners] + ["o Room"] + ["f 1 2 3 4"] * floor
    lines += [f"f {a} {b} {b + 6} {a + 6}" for a, b in ((1, 2), (2, 3), (3, 4), (4, 1))]
    path.write_text("\n".join([*lines, "o Door", "f 5 6 12 11", ""]))
    return path


@pytest.fixture
def ask(window, until):
    """Opens the dialog as the window does, and gives it with the list of what it confirms."""

    def ask(path, **reading):
        confirmed = []
        window.ask_about_building(path, reading, confirmed.append)
        dialog = window.findChildren(ScaleDialog)[-1]
        until(lambda: dialog.shown is not None)
        return dialog, confirmed

    return ask


def choose(box, value):
    box.setCurrentIndex(box.findData(value))


def figure_height(dialog):
    """In the view from the side: the longest upright run of the figure's colour, in pixels."""
    pixels = np.asarray(Image.fromqpixmap(dialog.picture.grab()).convert("RGB")).astype(int)
    side = pixels[: len(pixels) // 2]
    rows = (np.abs(side - ImageColor.getrgb(colours().accent)).max(axis=2) < 60).any(axis=1)
    return np.diff(np.flatnonzero(np.r_[True, ~rows, True])).max() - 1, side


def test_millimetres_with_y_up_are_recognised_and_explained(tmp_path):
    found = survey(room(tmp_path / "a.obj", scale=1000, y_up=True), {}, silent)
    assert (found.units, found.up, found.guessed, found.open) == ("mm", "y", ("units", "up"), ())
    assert found.outlines.size == pytest.approx([10, 6, 3])
    assert (True, "Storeys or walls are 3 m high.") in found.signs


def test_the_figure_is_to_scale_and_a_wrong_unit_shows(ask, until, tmp_path):
    dialog, confirmed = ask(room(tmp_path / "a.obj"))
    tall, side = figure_height(dialog)
    wall = np.abs(side - ImageColor.getrgb(colours().field)).max(axis=2) > 60
    eaves = np.flatnonzero(wall.sum(axis=1) > 250)[0]
    ground = next(row for row in np.flatnonzero(wall.sum(axis=1) > 250) if row > eaves + 5)
    assert tall / (ground - eaves) == pytest.approx(1.72 / 3, abs=0.03)
    choose(dialog.form.units, "mm")
    until(lambda: dialog.ready)
    assert figure_height(dialog)[0] > 1.5 * tall
    assert (False, "That is not the size of a building.") in dialog.shown.signs
    dialog.leave.click()
    assert not confirmed


def test_a_unit_that_the_reader_will_not_guess_is_asked_for(ask, qtbot, tmp_path):
    path = room(tmp_path / "a.obj", scale=1 / 0.0254)
    with pytest.raises(InputError, match="Give `units`"):
        load_geometry(WorldSpec(file=str(path)))
    dialog, confirmed = ask(path)
    assert "does not settle" in dialog.form.why["units"].text()
    qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert confirmed == [{"units": "in", "up": "z"}]


def test_enter_waits_for_a_change_to_be_read_and_a_bad_one_stops_it(ask, qtbot, until, tmp_path):
    dialog, confirmed = ask(room(tmp_path / "a.obj", floor=False), units="m", up="z")
    qtbot.keyClicks(dialog.form.leave_out, "Gate")
    qtbot.keyClick(dialog.form.leave_out, Qt.Key.Key_Return)
    until(dialog.problem.isVisible)
    assert "'Door'" in dialog.problem.text() and not confirmed
    dialog.form.leave_out.setText("do*")
    qtbot.keyClick(dialog.form.leave_out, Qt.Key.Key_Return)
    until(lambda: confirmed)
    assert confirmed == [{"units": "m", "up": "z", "leave_out": ["do*"], "ground": 0.0}]


def test_a_drawing_whose_walls_are_not_found_offers_its_layers(ask, until, tmp_path):
    drawing = ezdxf.new(units=6)
    for layer, (x, y) in {"notes": (10, 6), "dims": (40, 40)}.items():
        corners = [(0, 0), (x, 0), (x, y), (0, y)]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    drawing.saveas(path := tmp_path / "plan.dxf")
    dialog, confirmed = ask(path)
    assert "no walls or floor" in dialog.problem.text() and not dialog.go.isEnabled()
    choose(dialog.form.layers.choices["notes"], "floor")
    until(lambda: dialog.ready)
    assert dialog.shown.outlines.size[:2] == pytest.approx([10, 6], abs=0.5)
    dialog.go.click()
    assert confirmed == [{"layers": {"floor": ["notes"]}}]


def test_a_bad_file_is_named_and_nothing_opens(window, until, tmp_path, monkeypatch):
    (path := tmp_path / "cut.stl").write_bytes(b"\0" * 80 + b"\xff\0\0\0" + b"\0" * 30)
    said, confirmed = [], []
    monkeypatch.setattr(window, "complain", said.append)
    monkeypatch.setattr(_survey, "LARGE", 0)  # so that the error comes from another process
    window.ask_about_building(path, {}, confirmed.append)
    until(lambda: said)
    assert said[0].startswith(str(path)) and "cut off" in said[0] and not confirmed


class Stop(BaseException):
    pass


@pytest.fixture
def chores(tmp_path, monkeypatch):
    (tmp_path / "chores.py").write_text(
        "import os, subprocess, sys\n"
        "def die(progress): os._exit(9)\n"
        "def wait(progress):\n"
        "    with subprocess.Popen([sys.executable, '-c', 'import time;time.sleep(99)']) as slow:\n"
        "        try: progress(str(slow.pid), 0.5); slow.wait()\n"
        "        finally: slow.kill(); slow.wait()\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    return __import__("chores")


def test_cancelled_work_in_a_child_clears_up_after_itself(chores):
    def cancel(stage, share):
        if share:
            raise Stop(int(stage))
        time.sleep(0.01)

    with pytest.raises(Stop) as stopped:
        in_child(chores.wait, progress=cancel, stage="Waiting")
    assert os.name != "posix" or not Path(f"/proc/{stopped.value.args[0]}").exists()
    with pytest.raises(Swarm3dError, match="Reading failed: it ended with status 9"):
        in_child(chores.die, progress=silent, stage="Reading")
