"""Starts the desktop application."""

import signal
import sys
from importlib import import_module
from pathlib import Path

from ._display import require_display

INTERRUPTED = 128 + signal.SIGINT


def main(source: str | None, **reading: object) -> int:
    """Show the window until it is closed, and return the exit status. See `open_document`."""
    require_display(meanwhile=lambda: import_module("._player", __package__))
    from ._player import Player, problem_of

    player = Player()
    # A saved run raises no question, so it is read while the window is being made.
    if source is not None and Path(source, "run.h5").is_file():
        player.open(source, **reading)
        source = None
    # Importing Qt fails where its system libraries are missing, so it waits for that check.
    from PyQt6.QtCore import QTimer

    from ._qt import application
    from ._window import Window

    qt = application()
    # Each OpenGL call lets go of the GIL, and waits this long for it while the player is busy.
    sys.setswitchinterval(0.0005)
    window = Window(player)
    # Without a hook, PyQt aborts the process on an error in a slot.
    sys.excepthook = lambda _, error, __: window.complain(problem_of(error).message)
    # Python sees the signal because the window's timer keeps running Python code.
    before = {
        stop: signal.signal(stop, lambda *_: QTimer.singleShot(0, lambda: qt.exit(INTERRUPTED)))
        for stop in (signal.SIGINT, signal.SIGTERM)
    }

    def begin() -> None:
        if not window.filing.offer_lost_work() and source is not None:
            window.open(source, **reading)

    try:
        window.show()
        QTimer.singleShot(0, begin)
        return qt.exec()
    finally:
        sys.excepthook = sys.__excepthook__
        if window.isVisible():  # a signal has ended the loop
            window.filing.keep_for_later()
        window.close()
        qt.processEvents()  # the window goes at once, even if a compilation has to end first
        for stop in before:
            signal.signal(stop, signal.SIG_DFL)
        window.player.join()
        for stop, handler in before.items():
            signal.signal(stop, handler)
