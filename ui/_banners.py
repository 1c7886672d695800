"""What the window says: progress while it works, a passing remark, and what went wrong."""

from collections.abc import Callable

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QStyle,
    QWidget,
)

from ._theme import label

REMARK_MS = 6000
REMARK_WIDTH = 520
PROBLEM_WIDTH = 520


class ProgressBanner(QFrame):
    def __init__(self, cancel: Callable[[], None]) -> None:
        super().__init__()
        self.setObjectName("progress")
        self.stage = label(wrap=True)
        self._bar = QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setFixedWidth(200)
        button = QPushButton("Cancel")
        button.setFlat(True)
        button.clicked.connect(lambda: cancel())
        layout = QHBoxLayout(self)
        layout.setContentsMargins(16, 0, 12, 0)
        layout.setSpacing(16)
        layout.addWidget(self.stage, stretch=1)
        layout.addWidget(self._bar)
        layout.addWidget(button)
        self.hide()

    def show_progress(self, loading: tuple[str, float | None] | None) -> None:
        self.setVisible(loading is not None)
        if loading is not None:
            stage, share = loading
            self.stage.setText(f"{stage}…")
            self._bar.setMaximum(0 if share is None else 100)
            self._bar.setValue(round(100 * (share or 0)))


class Remark:
    """Floats over the view for a while. A strip would resize the view in the middle of a drag."""

    def __init__(self, view: QWidget) -> None:
        self._view = view
        self.message = label(look="remark", wrap=True)
        QWidget.setParent(self.message, view)
        self.message.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.message.hide()
        self._timer = QTimer(view)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.message.hide)

    def show_remark(self, text: str | None) -> None:
        self.message.setText(text or "")
        self.message.setVisible(text is not None)
        width = min(REMARK_WIDTH, self._view.width())
        left = (self._view.width() - width) // 2
        self.message.setGeometry(left, 12, width, self.message.heightForWidth(width))
        self.message.raise_()
        self._timer.start(REMARK_MS)


class ProblemDialog(QDialog):
    """One for the window, so that a fault that repeats does not stack up dialogs."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("swarm3d")
        self.message = label(wrap=True)
        self.message.setFixedWidth(PROBLEM_WIDTH)
        self.mend = QPushButton("Open it anyway, to mend it")
        self._mend: Callable[[], None] | None = None
        sign = QLabel()
        if style := self.style():
            warning = style.standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning)
            sign.setPixmap(warning.pixmap(32, 32))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.addButton(self.mend, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.rejected.connect(self.reject)
        buttons.accepted.connect(self.accept)
        self.accepted.connect(lambda: self._mend and self._mend())
        grid = QGridLayout(self)
        grid.setSpacing(16)
        grid.setSizeConstraint(QGridLayout.SizeConstraint.SetFixedSize)
        grid.addWidget(sign, 0, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self.message, 0, 1)
        grid.addWidget(buttons, 1, 0, 1, 2)

    def show_problem(self, message: str | None, mend: Callable[[], None] | None = None) -> None:
        self.message.setText(message or "")
        self._mend = mend
        self.mend.setVisible(mend is not None)
        self.setVisible(message is not None)
        self.raise_()
