import numpy as np
import pytest
from PyQt6.QtGui import QImage

from swarm3d.ui._display import has_display
from swarm3d.ui._draw._legend import entries
from swarm3d.ui._window import Window

pytestmark = pytest.mark.skipif(not has_display(), reason="needs a display: use xvfb-run")


def orange_and_blue(window):
    """Counts of such pixels above the legend."""
    image = window.viewport.surface.grabFramebuffer().convertToFormat(QImage.Format.Format_RGBX8888)
    data = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    red, green, blue, _ = data.reshape(image.height(), image.width(), 4)[:-100].astype(int).T
    return int(((red - blue > 90) & (green > 0.6 * red)).sum()), int((blue - green > 40).sum())


@pytest.mark.parametrize(("speed", "seen"), [(0.9, [True, False]), (1.9, [False, True])])
def test_people_take_the_colour_of_their_class(qtbot, hall, speed, seen):
    path = hall()
    path.write_text(path.read_text().replace("speed = 1.5", f"speed = {speed}\npre_movement = 50"))
    window = Window()
    qtbot.addWidget(window)
    window.resize(1200, 700)
    window.show()
    try:
        window.player.open(str(path))
        qtbot.waitUntil(lambda: window.shown.moment is not None, timeout=300_000)
        window.player.step()  # and so the group's blue tag goes
        qtbot.waitUntil(lambda: window.shown.started, timeout=300_000)
        assert orange_and_blue(window) == (0, 0)  # all stand, and so are red
        window.exploring.panel.colouring.setCurrentText("Speed class")
        assert [count > 100 for count in orange_and_blue(window)] == seen
        rows = entries(window.viewport.shot, window.shown.moment.frame, collisions=False)
        assert rows[1].text == "Standard: 1.14 to 1.60 m/s"
    finally:
        window.close()
        window.player.join()
