"""Driving the real window."""

import numpy as np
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
