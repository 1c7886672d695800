"""The tool bar: the actions that a job needs, in the order that it needs them."""

from collections.abc import Iterable, Sequence

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QSizePolicy, QToolBar, QWidget


def tool_bar(left: Sequence[Iterable[QAction]], right: Sequence[Iterable[QAction]]) -> QToolBar:
    bar = QToolBar("Tools")
    bar.setObjectName("Tools")
    bar.setMovable(False)
    bar.setIconSize(QSize(20, 20))
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
    bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    for side in (left, right):
        for k, actions in enumerate(side):
            if k:
                bar.addSeparator()
            bar.addActions(list(actions))
        if side is left:
            bar.addWidget(gap)
    return bar
