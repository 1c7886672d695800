from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QVBoxLayout, QWidget
from vispy import gloo

from swarm3d.ui._draw._canvas import canvas_in


def test_the_canvas_shows_what_is_drawn_upright_and_drops_no_move(qtbot, until):
    qtbot.addWidget(parent := QWidget())
    canvas, moves = canvas_in(parent), []
    QVBoxLayout(parent).addWidget(widget := canvas.native)

    def draw(_):
        gloo.clear(color=(0, 0, 1, 1))
        gloo.set_scissor(0, 0, 4000, 20)
        gloo.set_state(scissor_test=True)
        gloo.clear(color=(1, 0, 0, 1))
        gloo.set_state(scissor_test=False)

    canvas.events.draw.connect(draw)
    canvas.events.mouse_move.connect(lambda event: moves.append(int(event.pos[0])))
    parent.show()
    for height in (120, 260):
        parent.resize(200, height)
        until(lambda height=height: height - 40 < widget.height() < height)
        image = widget.grab().toImage()
        assert image.pixelColor(9, 2).name() == "#0000ff"
        assert image.pixelColor(9, image.height() - 2).name() == "#ff0000"
    qtbot.mousePress(widget, Qt.MouseButton.LeftButton, pos=QPoint(5, 5))
    for x in (6, 7, 8):
        qtbot.mouseMove(widget, QPoint(x, 5))
    qtbot.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=QPoint(8, 5))
    assert moves[-3:] == [6, 7, 8]
