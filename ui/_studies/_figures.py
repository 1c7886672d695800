"""The table of a study's figures, each above its interval."""

from PyQt6.QtCore import QModelIndex, QRect, Qt
from PyQt6.QtGui import QColor, QFont, QPainter
from PyQt6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
)

from swarm3d.studies._results import Results
from swarm3d.studies._wording import comparison

from .._theme import colours
from ._plots import hue_of

_ROW = 42
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_TIPS = (
    "Click a row to choose among its runs",
    "One for each seed",
    "With Student's t interval",
    "How far the runs scatter round the mean",
    "Nineteen runs in twenty stay under it",
    "From the first variant, seed by seed. If its interval includes zero, it may be chance",
)


class FiguresTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setItemDelegate(_TwoLines(self))
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)

    def fill(self, results: Results, key: str) -> None:
        heads, rows = comparison(results, key)
        self.setColumnCount(len(heads))
        self.setRowCount(len(rows))
        across, down = self.horizontalHeader(), self.verticalHeader()
        assert across is not None and down is not None
        down.hide()
        down.setDefaultSectionSize(_ROW)
        across.setHighlightSections(False)
        for column, text in enumerate(heads):
            self.setHorizontalHeaderItem(column, head := QTableWidgetItem(text))
            head.setTextAlignment(_RIGHT if column else _LEFT)
            head.setToolTip(_TIPS[column])
            self.setColumnWidth(column, 140 if column > 1 else 110)
            for row, cells in enumerate(rows):
                self.setItem(row, column, QTableWidgetItem("\n".join(cells[column]).strip()))
        across.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setFixedHeight(across.sizeHint().height() + _ROW * len(rows) + 6)


class _TwoLines(QStyledItemDelegate):
    def paint(
        self, painter: QPainter | None, option: QStyleOptionViewItem, index: QModelIndex
    ) -> None:
        assert painter is not None
        theme, (text, _, more) = colours(), str(index.data()).partition("\n")
        box, font = option.rect.adjusted(8, 3, -6, -3), QFont(option.font)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(theme.chosen))
        if index.column() == 0:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(hue_of(index.row()))
            painter.drawEllipse(QRect(box.left(), box.center().y() - 4, 10, 10))
            painter.setPen(QColor(theme.text))
            painter.drawText(box.adjusted(18, 0, 0, 0), _LEFT | Qt.TextFlag.TextWordWrap, text)
        else:
            doubtful = text.startswith(("at ", "no ")) or (index.column() == 1 and bool(more))
            plain = theme.muted if text == "baseline" else theme.text
            font.setBold(text != "baseline")
            painter.setFont(font)
            painter.setPen(QColor(theme.warning if doubtful else plain))
            half = box.height() // 2 if more else 0
            painter.drawText(box.adjusted(0, 0, 0, -half), _RIGHT, text)
            font.setBold(False)
            font.setPixelSize(12)
            painter.setFont(font)
            painter.setPen(QColor(theme.warning if doubtful else theme.muted))
            painter.drawText(box.adjusted(-60, half, 0, 0), _RIGHT, more)
        painter.restore()
