"""What kind of value a key takes, read off its annotation in the schema."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from swarm3d.scenario._values import Box, Point

_PLAIN = {float: "number", int: "whole", bool: "flag", str: "text", Any: "any"}
_BOUNDS = ("ge", "gt", "le", "lt", "min_length")


@dataclass(frozen=True)
class Shape:
    kind: str  # one of _PLAIN's, or choice, point, box, list, mapping, table, union or unknown
    bounds: Mapping[str, float] = field(default_factory=dict)
    choices: tuple[Any, ...] = ()
    parts: tuple["Shape", ...] = ()  # a union's branches, or what a list or mapping holds
    model: type[BaseModel] = BaseModel

    def branch(self, kind: str) -> "Shape":
        return next(part for part in (self, *self.parts) if part.kind == kind)

    def holds(self, value: Any) -> bool:
        """By its look alone: the value may still be wrong."""
        if self.kind in ("point", "box") and isinstance(value, list):
            return any(isinstance(item, list) for item in value) == (self.kind == "box")
        types = {"table": dict, "mapping": dict, "list": list, "text": str, "flag": bool}
        if self.kind in ("number", "whole"):
            return type(value) in (int, float)
        return isinstance(value, types[self.kind]) if self.kind in types else value in self.choices

    def first_value(self, near: list[float]) -> Any:
        """Something to start from, for a key that has just been switched on."""
        x, y, z = near
        if self.kind in ("number", "whole"):
            low, high = self.bounds.get("ge", 0), self.bounds.get("le", 1e9)
            number = 0.5 if high == 1 and self.kind == "number" else min(max(1, low), high)
            return float(number) if self.kind == "number" else int(number)
        if self.kind == "table":
            needed = [n for n, info in self.model.model_fields.items() if info.is_required()]
            return {name: shapes_in(self.model)[name].first_value(near) for name in needed}
        if self.kind == "list":
            count = int(self.bounds.get("min_length", 1))
            return [self.parts[0].first_value([x + k, y, z]) for k in range(count)]
        if self.kind == "union":
            return self.parts[0].first_value(near)
        box = [[x - 1, y - 1, z - 0.5], [x + 1, y + 1, z + 2]]
        starts = {"point": near, "box": box, "flag": True, "mapping": {}}
        return starts.get(self.kind, self.choices[0] if self.choices else "")


@cache
def shapes_in(model: type[BaseModel]) -> dict[str, Shape]:
    return {
        name: _shape(info.annotation, info.metadata) for name, info in model.model_fields.items()
    }


def _shape(annotation: Any, notes: Iterable[Any] = ()) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    notes = [
        n for note in notes for n in (note.metadata if isinstance(note, FieldInfo) else [note])
    ]
    if origin is Annotated:
        return _shape(arguments[0], [*arguments[1:], *notes])
    if origin in (Union, UnionType):
        # A function can only be given from Python.
        given = [a for a in arguments if a is not NoneType and get_origin(a) is not Callable]
        parts = tuple(_shape(branch, notes) for branch in given)
        return parts[0] if len(parts) == 1 else Shape("union", parts=parts)
    for kind, known in (("point", Point), ("box", Box)):
        if get_args(known)[1] in notes:
            return Shape(kind)
    bounds = {name: getattr(n, name) for n in notes for name in _BOUNDS if hasattr(n, name)}
    shape = Shape(_PLAIN.get(annotation, "unknown"), bounds)
    if origin is Literal:
        return Shape("choice", choices=arguments)
    if origin in (list, dict):
        kind = "list" if origin is list else "mapping"
        return replace(shape, kind=kind, parts=(_shape(arguments[-1]),))
    if origin is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return Shape("table", model=annotation)
    return shape
