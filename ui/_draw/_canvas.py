"""A VisPy canvas that draws off screen, and shows the picture in an ordinary widget.

With a QOpenGLWidget in it, Qt composes the whole window through OpenGL for every frame. Software
OpenGL takes longer over that than over the scene.
"""

from types import SimpleNamespace
from typing import Any

from PyQt6.QtCore import QSize, Qt, pyqtSignal
from PyQt6.QtGui import QImage, QOffscreenSurface, QOpenGLContext, QPainter
from PyQt6.QtOpenGL import QOpenGLFramebufferObject
from PyQt6.QtWidgets import QWidget
from vispy import app
from vispy.app.backends._pyqt6 import QtBaseCanvasBackend

from swarm3d._errors import InputError

from .._display import INSTALL


def canvas_in(parent: QWidget) -> Any:
    """Its `native` widget has `frameSwapped` and `grabFramebuffer`, like a QOpenGLWidget."""
    return app.Canvas(app=_Application("pyqt6"), parent=parent, autoswap=False)


class _Application(app.Application):  # type: ignore[misc]
    @property
    def backend_module(self) -> Any:
        return SimpleNamespace(**vars(super().backend_module) | {"CanvasBackend": _Screen})


class _Screen(QtBaseCanvasBackend, QWidget):  # type: ignore[misc]
    frameSwapped = pyqtSignal(arguments=[])

    def _init_specific(self, options: Any, _: Any) -> None:
        QWidget.__init__(self, options.parent)
        options.context.shared.add_ref("qt", self)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.WheelFocus)
        self._context, self._nowhere = QOpenGLContext(self), QOffscreenSurface(None, self)
        self._nowhere.create()
        self._context.create()
        self._target: QOpenGLFramebufferObject | None = None
        self._initialized = True

    def grabFramebuffer(self) -> QImage:
        scale = self.devicePixelRatioF()
        size = QSize(max(round(self.width() * scale), 1), max(round(self.height() * scale), 1))
        self._vispy_canvas.set_current()
        if self._target is None or self._target.size() != size:
            both = QOpenGLFramebufferObject.Attachment.CombinedDepthStencil
            self._target = QOpenGLFramebufferObject(size, both)
        self._target.bind()
        self._vispy_canvas.events.draw(region=None)
        image = self._target.toImage()
        image.reinterpretAsFormat(QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        return image

    def paintEvent(self, _: Any) -> None:
        image = self.grabFramebuffer()
        with QPainter(self) as painter:
            painter.drawImage(0, 0, image)
        self.frameSwapped.emit()

    def resizeEvent(self, _: Any) -> None:
        self.resizeGL(self.width(), self.height())

    def resizeGL(self, width: int, height: int) -> None:
        scale = self.devicePixelRatioF()
        self._vispy_set_physical_size(*(pixels := (round(width * scale), round(height * scale))))
        self._vispy_canvas.events.resize(size=(width, height), physical_size=pixels)

    def _vispy_set_current(self) -> None:
        if not self._context.makeCurrent(self._nowhere):
            raise InputError(f"The view needs OpenGL, which is missing. {INSTALL}")

    def _vispy_get_fb_bind_location(self) -> int:
        return 0 if self._target is None else self._target.handle()

    def _vispy_mouse_move(self, **details: Any) -> Any:
        self._last_time = 0  # or VisPy drops all but the first of the moves that waited for a frame
        return super()._vispy_mouse_move(**details)

    def _vispy_close(self) -> None:
        self.close()
