"""Retakes the README's film and the pictures of docs/tour.md, from the real window.

xvfb-run -a -s "-screen 0 1600x1000x24" python tools/tour.py [job] [walk] [review] [live]
"""

import os
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import trimesh
from _demonstrator import FPS, Demonstrator, QTest
from PIL import Image

import swarm3d
from swarm3d.ui._explore._on_foot import from_eye
from swarm3d.ui._output._export_dialog import ExportDialog
from swarm3d.ui._output._films import write_film
from swarm3d.ui._qt import application
from swarm3d.ui._start._scale_dialog import ScaleDialog
from swarm3d.ui._window import Window

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SIZE, FILM_SIZE = (1440, 860), (1080, 645)


def write_office(out: Path) -> None:
    """The bundled office as anyone's mesh file, with no exits or desks named."""
    scenario = swarm3d.load_scenario("building", {"world.params.storeys": 2})
    geometry = swarm3d.Simulation(scenario).stage.geometry
    corners = geometry.vertices[geometry.faces].reshape(-1, 3)
    faces = np.arange(len(corners)).reshape(-1, 3)
    trimesh.Trimesh(corners, faces, face_colors=geometry.colours, process=False).export(out)


def job(user: Demonstrator) -> None:
    window = user.window
    guide = window.editing.guide

    def take(tool: str) -> None:
        user.press(window.tools.widgetForAction(window.editing.commands.tools[tool]))
        user.settle()

    write_office(office := Path("office.ply"))
    user.keep(IMAGES / "tour-start.webp")
    user.filming = True
    user.hold(1)
    window.open(str(office))
    user.until(lambda: any(each.ready for each in window.findChildren(ScaleDialog)))
    user.keep(IMAGES / "tour-scale.webp")
    user.hold(1.5)
    user.press(window.findChildren(ScaleDialog)[-1].go)
    user.settle()
    window.viewport.zoom(1)
    user.settle()
    user.hold(0.8)
    for place in ([21, -3, 0], [-3, 12, 0]):
        take("exit")
        user.click(place)
    take("people")
    user.drag([1, 0.5, 0], [41, 8.5, 0])
    take("drones")
    user.drag([44, 19, 0], [47, 23, 0])
    take("goal")
    user.click([21, 13, 0])
    window.editing.editor.select(("groups", 0))
    user.keep(IMAGES / "tour-edit.webp")
    user.press(guide.buttons[-1])
    window.player.toggle()
    user.until(lambda: window.shown.started and not window.shown.playing)
    while (moment := window.shown.moment) and moment.summary is None:
        user.run_to(moment.time + (0.3 if moment.time < 12 else 1.5))
        user.hold()
    user.hold(1)
    user.press(window.tools.widgetForAction(window.outputs.export_action))
    dialog = window.findChildren(ExportDialog)[-1]
    dialog.form.format.setCurrentIndex(dialog.form.format.findData("crazyflie"))
    dialog.form.path.setText("flights")
    user.press(dialog.go)
    user.until(lambda: not dialog.shown.busy)
    dialog.report.setPlainText(dialog.report.toPlainText().replace(f"{Path.cwd()}{os.sep}", ""))
    user.keep(IMAGES / "tour-export.webp")
    user.hold(2.5)
    dialog.reject()
    user.filming = False
    frames = (frame.resize(FILM_SIZE, Image.Resampling.LANCZOS) for frame in user.frames)
    write_film(frames, film := IMAGES / "job.gif", fps=FPS)
    print(f"{film.name}: {film.stat().st_size / 1000:.0f} kB")


def show(user: Demonstrator, source: str, time: float) -> None:
    window, before = user.window, user.window.shown.document
    window.open(source)
    user.until(lambda: window.shown.document is not before)
    window.player.set_speed(20)
    user.until(lambda: (extent := window.shown.extent) and extent.newest > time)
    window.player.seek(time, pause=True)
    user.until(lambda: (now := window.shown.moment) and now.time == time)
    window.player.set_speed(1)


def walk(user: Demonstrator) -> None:
    viewport = user.window.viewport
    show(user, "building", 9.0)
    assert viewport.scenery is not None
    viewport.set_mode("walk")
    camera = replace(viewport.view.camera, azimuth=88.0, elevation=6.0)
    eye = np.array([16, 10, 3.4 + 1.62]) - viewport.scenery.centre
    viewport.change_view(camera=from_eye(camera, eye))
    user.settle()
    user.keep(IMAGES / "tour-walk.webp")


def review(user: Demonstrator) -> None:
    window = user.window
    swarm3d.run(swarm3d.load_scenario("stadium", {"record.fps": 2}), "stadium-run")
    show(user, "stadium-run", 40.0)
    window.reviewing.checking.panel.check.click()
    user.until(lambda: window.reviewing.checking.findings)
    window.docks["Findings"].raise_()
    window.viewport.zoom(3)
    user.settle()
    user.keep(IMAGES / "tour-review.webp")


def live(user: Demonstrator) -> None:
    window, viewport = user.window, user.window.viewport
    window.desktop.appearance.actions["light"].trigger()
    show(user, "fire", 50.0)
    window.exploring.isolate(3.6)
    viewport.change_view(overlay="routes", camera=replace(viewport.view.camera, elevation=52))
    viewport.frame_all()
    viewport.zoom(2)
    window.docks["Live"].raise_()
    QTest.qWait(3000)  # for the overlay
    user.settle()
    user.keep(IMAGES / "tour-live.webp")


def main() -> None:
    parts = {part.__name__: part for part in (job, walk, review, live)}
    with TemporaryDirectory() as folder:
        os.environ["SWARM3D_HOME"] = folder
        os.chdir(folder)
        application()
        window = Window()
        window.may_leave.clear()
        window.resize(*SIZE)
        window.show()
        try:
            for name in sys.argv[1:] or parts:
                parts[name](Demonstrator(window))
        finally:
            window.close()
            window.player.join()


if __name__ == "__main__":
    main()
