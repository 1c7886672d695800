"""Driving the real window."""

import numpy as np
import trimesh
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDragEnterEvent, QDropEvent, QImage
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from swarm3d.ui._start._scale_dialog import ScaleDialog

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN = Qt.KeyboardModifier.NoModifier


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    copy = Qt.DropAction.CopyAction
    QApplication.sendEvent(window, QDragEnterEvent(QPoint(9, 9), copy, data, LEFT, PLAIN))
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), copy, data, LEFT, PLAIN))


def confirm_building(window, until):
    """Press Enter in the dialog that shows a building's size."""
    until(lambda: any(each.isVisible() and each.ready for each in window.findChildren(ScaleDialog)))
    QTest.keyClick(window.findChildren(ScaleDialog)[-1], Qt.Key.Key_Return)
    window.activateWindow()
    until(window.isActiveWindow)


def pixels(window):
    image = window.viewport.surface.grabFramebuffer().convertToFormat(QImage.Format.Format_RGBX8888)
    data = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    return data.reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def place_in_view(window, point):
    shot = window.viewport.shot
    x, y = shot.project(np.atleast_2d(point) - shot.scenery.centre)[0][0]
    return QPoint(round(x / shot.scale), round((shot.size[1] - y) / shot.scale))


def click_at(window, point):
    QTest.mouseClick(window.viewport.surface, LEFT, PLAIN, place_in_view(window, point))


def drag_over(window, start, end, held=PLAIN):
    surface = window.viewport.surface
    first, last = place_in_view(window, start), place_in_view(window, end)
    QTest.mousePress(surface, LEFT, held, first)
    QTest.mouseRelease(surface, LEFT, held, last)


def settle(window, until):
    """Wait until the view shows the scenario as it now stands."""

    def shown():
        document = window.shown.document
        draft = document and document.draft
        return (
            draft and document.version.revision == draft.revision and window.shown.loading is None
        )

    until(shown)


def write_clinic(path, per_metre=1000):
    """Two roofed rooms, 20 by 10 m in all, with a door between them and one to the south."""
    blocks = [
        [[0, 0, -0.2], [20, 10, 0]],
        [[0, 0, 3], [20, 10, 3.2]],
        [[0, 0, 0], [0.2, 10, 3]],
        [[19.8, 0, 0], [20, 10, 3]],
        [[0, 9.8, 0], [20, 10, 3]],
        [[0, 0, 0], [14, 0.2, 3]],
        [[15.6, 0, 0], [20, 0.2, 3]],
        [[14, 0, 2.2], [15.6, 0.2, 3]],
        [[9.9, 0, 0], [10.1, 4, 3]],
        [[9.9, 6, 0], [10.1, 10, 3]],
        [[9.9, 4, 2.2], [10.1, 6, 3]],
    ]
    boxes = [trimesh.creation.box(bounds=np.multiply(block, per_metre)) for block in blocks]
    trimesh.util.concatenate(boxes).export(path)
    return path
