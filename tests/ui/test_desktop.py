import numpy as np
import pytest
from PIL import Image, ImageColor
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDragEnterEvent, QDragLeaveEvent, QDropEvent
from PyQt6.QtWidgets import QApplication, QFileDialog, QLabel, QLineEdit
from windows import LEFT, PLAIN

from swarm3d.ui import _choosing
from swarm3d.ui._home import home
from swarm3d.ui._start._help import KeysSheet
from swarm3d.ui._start._recent import recent_files
from swarm3d.ui._theme import DARK, LIGHT, icon
from swarm3d.ui._window import Window


@pytest.fixture
def restart(window, until):
    """Closes the latest window and opens another."""
    windows = [window]

    def close():
        windows[-1].may_leave.clear()
        windows[-1].close()
        windows[-1].player.join()

    def restart(before=lambda: None):
        close()
        before()
        windows.append(new := Window())
        new.show()
        return new

    yield restart
    close()
    for each in windows[1:]:
        each.deleteLater()


@pytest.fixture
def opened(until, recorded):
    folder = recorded(duration=1)

    def opened(window):
        window.open(str(folder))
        until(lambda: window.shown.document is not None)
        return window

    return opened


def grey(pixmap):
    pixels = np.asarray(Image.fromqpixmap(pixmap).convert("RGBA")).reshape(-1, 4)
    return np.median(pixels[pixels[:, 3] > 200, :3])


def luminance(colour):
    channels = np.array(ImageColor.getrgb(colour)) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


@pytest.mark.parametrize("theme", [DARK, LIGHT])
def test_text_has_the_contrast_that_wcag_asks_for(theme):
    inks = (theme.text, theme.muted, theme.accent, theme.good, theme.warning, theme.error)
    pairs = [(ink, ground) for ink in inks for ground in (theme.panel, theme.field, theme.raised)]
    for pair in [*pairs, ("white", theme.primary), (theme.text, theme.chosen)]:
        low, high = sorted(map(luminance, pair))
        assert (high + 0.05) / (low + 0.05) >= 4.5, pair


def test_the_theme_changes_at_once_with_its_icons_and_is_remembered(window, restart):
    door = icon("mdi6.door")
    assert grey(window.menuBar().grab()) < 60 and grey(door.pixmap(32)) > 200
    window.desktop.appearance.actions["light"].trigger()
    assert grey(window.menuBar().grab()) > 200 and grey(door.pixmap(32)) < 60
    assert door.pixmap(door.actualSize(window.size() / 50), 2.0).devicePixelRatio() == 2
    again = restart()
    assert again.viewport.view.light and grey(again.menuBar().grab()) > 200
    again.desktop.appearance.actions["system"].trigger()


def test_the_layout_survives_a_start_that_opens_nothing_and_can_be_reset(window, opened, restart):
    def shown(window):
        return {name for name, dock in window.docks.items() if not dock.isHidden()}

    assert not shown(window)
    usual = shown(opened(window))
    closed = min(usual)
    window.docks[closed].toggleViewAction().trigger()
    window.resize(1210, 690)
    assert not shown(restart())
    third = opened(restart())
    assert shown(third) == usual - {closed} and third.width() == 1210
    third.starting.start_action.trigger()
    assert third.starting.welcome.isVisible() and not shown(third)
    third.starting.welcome.back.click()
    assert shown(third) == usual - {closed}
    third.desktop.layout.reset_action.trigger()
    assert shown(third) == usual


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: (
            text.replace(b"=0", b"=f") + b'recent="[1, {"\ntheme=a, b\nfolder=@Size(1 2)\n'
        ),
        lambda text: b"\xff\xfe[\0\n" + text[::-1],
    ],
)
def test_damaged_settings_are_ignored(window, restart, damage):
    window.resize(1210, 690)
    file = home() / "settings.ini"
    again = restart(lambda: file.write_bytes(damage(file.read_bytes())))
    assert again.width() != 1210 and recent_files() == [] and _choosing.last_folder().is_dir()


def test_recent_files_open_and_a_missing_one_is_dropped(window, opened, tmp_path, monkeypatch):
    (gone := tmp_path / "<b>R&D, 2.toml").touch()
    opened(window)
    for tell in window.on_opened:
        tell(gone)
        tell(tmp_path / "out" / "run.h5")
    gone.unlink()
    assert recent_files() == [tmp_path / "out", gone]
    window.starting.recent_menu.aboutToShow.emit()
    assert window.starting.recent_menu.actions()[1].text() == "<b>R&&D, 2.toml · not found"
    said = []
    monkeypatch.setattr(window, "complain", said.append)
    window.starting.start_action.trigger()
    window.starting.welcome.recent.buttons[gone].click()
    assert "no longer there" in said[0] and recent_files() == [tmp_path / "out"]


def test_every_example_has_a_picture(window):
    for name, card in window.starting.welcome.examples.items():
        assert np.asarray(Image.fromqpixmap(card.picture).convert("L")).std() > 5, name


def test_a_drag_shows_the_target_and_a_text_field_does_not_catch_it(window, until, monkeypatch):
    field, asked = QLineEdit(window), []
    field.setGeometry(0, 0, 200, 200)
    field.show()
    monkeypatch.setattr(window, "open", asked.append)
    data, native, target = QMimeData(), window.windowHandle(), window.starting.drop_target
    data.setUrls([QUrl.fromLocalFile(str(home() / name)) for name in ("a.mtl", "a.obj")])
    either = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    QApplication.sendEvent(native, QDragEnterEvent(QPoint(50, 50), either, data, LEFT, PLAIN))
    assert target.isVisible() and target.name == "a.obj"
    QApplication.sendEvent(native, QDragLeaveEvent())
    assert not target.isVisible()
    QApplication.sendEvent(native, drop := QDropEvent(QPointF(50, 50), either, data, LEFT, PLAIN))
    until(lambda: asked)
    assert asked == [str(home() / "a.obj")] and not field.text()
    assert drop.dropAction() == Qt.DropAction.CopyAction


def test_a_name_without_a_suffix_does_not_replace_a_file_unasked(qapp, tmp_path, monkeypatch):
    asked, kinds = [], "Scenarios (*.toml)"
    typed = (str(tmp_path / "v1.2"), kinds)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: typed)
    monkeypatch.setattr(_choosing.QMessageBox, "exec", lambda box: asked.append(box.text()))
    assert _choosing.choose_to_save(None, "", tmp_path, kinds) == tmp_path / "v1.2.toml"
    assert _choosing.last_folder() == tmp_path and not asked
    (tmp_path / "v1.2.toml").touch()
    assert _choosing.choose_to_save(None, "", tmp_path, kinds) is None
    assert asked == ["v1.2.toml already exists. Replace it?"]


def test_f1_lists_the_keys_of_the_menus(window, press):
    window.add_action("run", "&Fish && chips…", lambda: None, "F9")
    press("F1")
    words = [each.text() for each in window.findChild(KeysSheet).findChildren(QLabel)]
    assert words[words.index("Fish & chips") + 1] == "F9"
    assert words[words.index("Export") + 1] == "Ctrl+E"
