"""The controls of the view: the storey, the cut, colours, overlays, glass, trails and following."""

import math

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QGridLayout,
    QHBoxLayout,
    QSlider,
    QWidget,
)

from .._colouring import colouring_of, colourings
from .._overlays import overlay_of, overlays
from .._scenery import Scenery
from .._storeys import Storey
from ._chooser import Chooser, offer_if
from ._viewport import Viewport

NOTCHES = 10  # to a metre
FIRST_CUT = 1.5  # m above a floor: through the doors, and under the ceiling
CUT_STEP = 0.5  # m
HIGHEST = 1e6  # m; a file read in the wrong unit must not overflow the slider
COLOURINGS = {
    "speed": "Speed",
    "density": "Density",
    "group": "Group",
    "exit": "Exit",
    "speed_class": "Speed class",
}
OVERLAYS = {
    None: "None",
    "walkable": "Walkable floor",
    "no_route": "Areas with no route",
    "routes": "Route directions",
    "density": "Density map",
}


class ViewPanel(QWidget):
    def __init__(self, viewport: Viewport) -> None:
        super().__init__()
        self._viewport = viewport
        self._scenery: Scenery | None = None
        self.storey = Chooser("Storey", "Show one storey alone (I); Page Up and Down change it")
        self.colouring = Chooser("Colour by", "What the agents' colours show (K)")
        self.overlay = Chooser("Overlay", "What is painted on the floor (O)")
        self.see_through, self.cutting = QCheckBox("See through"), QCheckBox("Cut at")
        self.see_through.setToolTip("Draw walls and floors as glass (X)")
        self.cutting.setToolTip("Hide the building and whoever is above a height (C)")
        self.trails, self.follow = QCheckBox("Trails"), QCheckBox("Follow")
        self.trails.setToolTip("Draw where the robots have lately been (L)")
        self.follow.setToolTip("Keep the robots in view (G)")
        self.height_box, self.slider = QDoubleSpinBox(), QSlider(Qt.Orientation.Horizontal)
        self.height_box.setSuffix(" m")
        self.height_box.setDecimals(1)
        self.height_box.setSingleStep(CUT_STEP)
        self.height_box.setKeyboardTracking(False)
        self.height_box.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.height_box.setAlignment(Qt.AlignmentFlag.AlignRight)
        for control in (self.height_box, self.slider):
            control.setAccessibleName("Height of the cut")
            control.setToolTip("The height of the cut (Page Up, Page Down)")
        self._lay_out()

        change = viewport.change_view
        self.storey.currentIndexChanged.connect(lambda k: self.isolate(self.storey.choices[k]))
        self.colouring.currentIndexChanged.connect(
            lambda k: change(colouring=self.colouring.choices[k])
        )
        self.overlay.currentIndexChanged.connect(lambda k: change(overlay=self.overlay.choices[k]))
        self.see_through.toggled.connect(lambda on: change(see_through=on))
        self.trails.toggled.connect(lambda on: change(trails=on))
        self.follow.toggled.connect(viewport.set_following)
        self.cutting.toggled.connect(lambda on: self._cut(self.height_box.value() if on else None))
        self.height_box.valueChanged.connect(self._cut)
        # While the box has the focus it takes the keys that are shortcuts.
        self.height_box.editingFinished.connect(self.height_box.clearFocus)
        self.slider.valueChanged.connect(lambda notch: self._cut(notch / NOTCHES))
        viewport.on_view_change.append(self.follow_view)
        self._last_storey, self._was_glass = 0, False

    def _lay_out(self) -> None:
        grid, switches = QGridLayout(self), QHBoxLayout()
        grid.setContentsMargins(10, 8, 10, 8)
        grid.setSpacing(6)
        for row, chooser in ((0, self.storey), (2, self.colouring), (3, self.overlay)):
            grid.addWidget(chooser.title, row, 0)
            grid.addWidget(chooser, row, 1, 1, 2)
        for column, control in enumerate((self.cutting, self.slider, self.height_box)):
            grid.addWidget(control, 1, column)
        for switch in (self.see_through, self.trails, self.follow):
            switches.addWidget(switch)
        grid.addLayout(switches, 4, 0, 1, 3)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(5, 1)

    @property
    def isolated(self) -> Storey | None:
        """It stays so while its cut is moved by hand, short of the next storey."""
        floor, storeys = self._viewport.view.floor, self._scenery.storeys if self._scenery else ()
        return next((storey for storey in storeys if storey.floor == floor), None)

    def isolate(self, storey: Storey | None) -> None:
        """A storey alone is drawn solid, like a plan. Glass comes back with the others."""
        view, alone = self._viewport.view, self.isolated is not None
        if storey is None:
            glass = view.see_through or (alone and self._was_glass)
            self._viewport.change_view(floor=None, cut=None, see_through=glass)
            return
        if not alone:
            self._was_glass = view.see_through
        glass = view.see_through and alone
        self._viewport.change_view(floor=storey.floor, cut=storey.cut, see_through=glass)

    def toggle_storey(self) -> None:
        if self._scenery is not None and (storeys := self._scenery.storeys):
            self.isolate(
                None if self.isolated else storeys[min(self._last_storey, len(storeys) - 1)]
            )

    def step(self, up: int) -> None:
        """To the next storey while one is isolated, and otherwise move the cut."""
        box = self.height_box
        if self.isolated is None:
            self._cut(min(box.maximum(), max(box.minimum(), round(box.value() + CUT_STEP * up, 1))))
        elif 0 < (index := self.storey.currentIndex() + up) < self.storey.count():
            self.storey.setCurrentIndex(index)

    def follow_view(self) -> None:
        if (shot := self._viewport.shot) is None:
            return
        scenery, view = shot.scenery, shot.view
        if scenery is not self._scenery:
            self._fit(scenery)
        for box, on in (
            (self.see_through, view.see_through),
            (self.cutting, view.cut is not None),
            (self.trails, view.trails),
            (self.follow, view.follow),
        ):
            with QSignalBlocker(box):
                box.setChecked(on)
        self.storey.show_choice(alone := self.isolated)
        self.colouring.show_choice(colouring_of(scenery, view))
        self.overlay.show_choice(overlay_of(scenery, view))
        if alone is not None:
            self._last_storey = scenery.storeys.index(alone)
        if view.cut is not None:
            self._show_height(view.cut)

    def _fit(self, scenery: Scenery) -> None:
        """Offer the heights of this building, and only the controls that would do something."""
        before, self._scenery = self._scenery, scenery
        self.storey.offer([(None, "All storeys"), *((s, s.label) for s in scenery.storeys)])
        self.colouring.offer((each, COLOURINGS[each]) for each in colourings(scenery))
        self.overlay.offer((each, OVERLAYS[each]) for each in (None, *overlays(scenery)))
        offer_if(scenery.cast.has_robots, self.trails, self.follow)
        built = len(scenery.triangles) > 0
        offer_if(built, self.see_through, self.cutting, self.height_box, self.slider)
        low, high = np.clip(scenery.bounds[:, 2] + scenery.centre[2], -HIGHEST, HIGHEST)
        high = min(max([high, *(storey.cut for storey in scenery.storeys)]), HIGHEST)
        first, last = math.ceil(low * NOTCHES), math.ceil(high * NOTCHES)
        with QSignalBlocker(self.slider), QSignalBlocker(self.height_box):
            self.slider.setRange(first, last)
            self.height_box.setRange(first / NOTCHES, last / NOTCHES)
        if before is None or before.centre is not scenery.centre:  # no mere edit
            self._show_height(scenery.storeys[0].cut if scenery.storeys else low + FIRST_CUT)
            self._last_storey = 0

    def _cut(self, height: float | None) -> None:
        floor = self._viewport.view.floor
        if height is None and self.isolated:
            self.isolate(None)
        elif self.cutting.isEnabled():
            storeys = () if self._scenery is None else self._scenery.storeys
            lower = [storey for storey in storeys if height is not None and storey.height < height]
            alone = bool(lower) and lower[-1].floor == floor
            self._viewport.change_view(cut=height, floor=floor if alone else None)

    def _show_height(self, height: float) -> None:
        with QSignalBlocker(self.slider), QSignalBlocker(self.height_box):
            self.slider.setValue(round(np.clip(height, -HIGHEST, HIGHEST) * NOTCHES))
            self.height_box.setValue(height)
