"""The controls of the view: see-through walls, the height cut, colours, trails and following."""

import math

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import QCheckBox, QDoubleSpinBox, QGridLayout, QPushButton, QSlider, QWidget

from .._scenery import Scenery
from .._theme import label
from ._viewport import Viewport

NOTCHES = 10  # to a metre
FIRST_CUT = 1.5  # m above a floor: through the doors, and under the ceiling
HIGHEST = 1e6  # m; a file read in the wrong unit must not overflow the slider


class ViewPanel(QWidget):
    def __init__(self, viewport: Viewport) -> None:
        super().__init__()
        self._viewport = viewport
        self.see_through = QCheckBox("See through walls and floors")
        self.see_through.setToolTip("Draw the building as glass (X)")
        self.cutting = QCheckBox("Cut at height")
        self.cutting.setToolTip("Hide the building and whoever is above a height (C)")
        self.trails, self.follow = QCheckBox("Trails"), QCheckBox("Follow robots")
        self.trails.setToolTip("Draw where the robots have lately been (L)")
        self.follow.setToolTip("Keep the robots in view (G)")
        self.speed_classes = QCheckBox("Colour by speed class")
        self.speed_classes.setToolTip("Colour people by their free speed, not their present one")
        self.height_box = QDoubleSpinBox()
        self.height_box.setSuffix(" m")
        self.height_box.setDecimals(1)
        self.height_box.setSingleStep(0.5)
        self.height_box.setKeyboardTracking(False)
        self.height_box.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.height_box.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Height of the cut")
        frame_all, from_above = QPushButton("Frame all"), QPushButton("From above")
        frame_all.setToolTip("Show the whole scene (F)")
        from_above.setToolTip("Look straight down (T)")

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(8)
        grid.addWidget(label("VIEW", "heading"), 0, 0)
        grid.addWidget(self.see_through, 1, 0, 1, 2)
        grid.addWidget(self.cutting, 2, 0)
        grid.addWidget(self.height_box, 2, 1)
        grid.addWidget(self.slider, 3, 0, 1, 2)
        grid.addWidget(self.speed_classes, 4, 0, 1, 2)
        grid.addWidget(self.trails, 5, 0)
        grid.addWidget(self.follow, 5, 1)
        grid.addWidget(frame_all, 6, 0)
        grid.addWidget(from_above, 6, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 1)

        self.see_through.toggled.connect(lambda on: viewport.change_view(see_through=on))
        self.trails.toggled.connect(lambda on: viewport.change_view(trails=on))
        self.speed_classes.toggled.connect(lambda on: viewport.change_view(speed_classes=on))
        self.follow.toggled.connect(viewport.set_following)
        self.cutting.toggled.connect(lambda on: self._cut(self.height_box.value() if on else None))
        self.height_box.valueChanged.connect(self._cut)
        # While the box has the focus it takes the keys that are shortcuts.
        self.height_box.editingFinished.connect(self.height_box.clearFocus)
        self.slider.valueChanged.connect(lambda notch: self._cut(notch / NOTCHES))
        frame_all.clicked.connect(viewport.frame_all)
        from_above.clicked.connect(viewport.look_from_above)
        viewport.on_view_change.append(self._follow_view)

    def fit(self, scenery: Scenery) -> None:
        """Offer the heights of this building, and only the controls that would do something."""
        for control in (self.trails, self.follow):
            control.setVisible(scenery.cast.has_robots)
            control.setEnabled(scenery.cast.has_robots)
        self.speed_classes.setVisible(scenery.cast.has_people)
        self.speed_classes.setEnabled(scenery.cast.has_people)
        for part in (self.see_through, self.cutting, self.height_box, self.slider):
            part.setVisible(len(scenery.triangles) > 0)
            part.setEnabled(len(scenery.triangles) > 0)
        low, high = np.clip(scenery.bounds[:, 2] + scenery.centre[2], -HIGHEST, HIGHEST)
        first, last = math.ceil(low * NOTCHES), math.ceil(high * NOTCHES)
        with QSignalBlocker(self.slider), QSignalBlocker(self.height_box):
            self.slider.setRange(first, last)
            self.height_box.setRange(first / NOTCHES, last / NOTCHES)
        self._show_height(low + FIRST_CUT)

    def move_cut(self, metres: float) -> None:
        box = self.height_box
        self._cut(min(box.maximum(), max(box.minimum(), round(box.value() + metres, 1))))

    def _cut(self, height: float | None) -> None:
        if self.cutting.isEnabled():
            self._viewport.change_view(cut=height)

    def _follow_view(self) -> None:
        view = self._viewport.view
        for box, on in (
            (self.see_through, view.see_through),
            (self.cutting, view.cut is not None),
            (self.speed_classes, view.speed_classes),
            (self.trails, view.trails),
            (self.follow, view.follow),
        ):
            with QSignalBlocker(box):
                box.setChecked(on)
        if view.cut is not None:
            self._show_height(view.cut)

    def _show_height(self, height: float) -> None:
        with QSignalBlocker(self.slider), QSignalBlocker(self.height_box):
            self.slider.setValue(round(height * NOTCHES))
            self.height_box.setValue(height)
