"""An OpenGL context with no window, and if need be no display."""

import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Any

from vispy import app, gloo

from swarm3d._errors import InputError

from .._display import INSTALL, has_display, require_display

NO_OPENGL = f"A picture needs OpenGL, which is missing. {INSTALL}"


def offscreen_context() -> AbstractContextManager[None]:
    # A thread in which Qt has made a context current cannot be given one of EGL's.
    qt = sys.modules.get("PyQt6.QtCore")
    if qt is not None and qt.QCoreApplication.instance() is not None:
        return _through_qt()
    if sys.platform == "linux" and (canvas := _egl_canvas()) is not None:
        return _through_egl(canvas)
    if not has_display():
        raise InputError(NO_OPENGL)
    require_display()
    return _through_qt()


@cache  # VisPy never frees an EGL context, so one serves every picture
def _egl_canvas() -> Any:
    chosen = os.environ.get("EGL_PLATFORM")
    os.environ["EGL_PLATFORM"] = chosen or "surfaceless"
    try:
        return app.Canvas(app=app.Application("egl"), size=(1, 1))
    except (RuntimeError, OSError, IndexError):
        return None
    finally:
        if chosen is None:
            del os.environ["EGL_PLATFORM"]


@contextmanager
def _through_egl(canvas: Any) -> Iterator[None]:
    from vispy.app.backends._egl import _EGL_DISPLAY
    from vispy.ext import egl

    canvas.set_current()
    try:
        yield
    finally:
        # Left current, it would be in the way of a window opened later.
        egl.eglMakeCurrent(_EGL_DISPLAY, None, None, None)


@contextmanager
def _through_qt() -> Iterator[None]:
    from PyQt6.QtGui import QOffscreenSurface, QOpenGLContext

    from .._qt import application

    application()
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        raise InputError(NO_OPENGL)
    canvas = gloo.context.FakeCanvas()
    try:
        yield
    finally:
        gloo.context.forget_canvas(canvas)
        context.doneCurrent()
