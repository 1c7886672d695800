"""Rows of an array by name."""

from collections.abc import Iterator, Mapping

from swarm3d._arrays import Floats


class NamedPoints(Mapping[str, Floats]):
    """A dict of them would cost more than the rest of a step when every robot has its own goal."""

    def __init__(self, rows: Mapping[str, int], points: Floats) -> None:
        self._rows, self._points = rows, points

    def __getitem__(self, name: str) -> Floats:
        point: Floats = self._points[self._rows[name]]
        return point

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)
