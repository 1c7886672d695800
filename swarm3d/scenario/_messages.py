"""Validation whose failure is one short message: the key, the cause and the mend."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from swarm3d._errors import InputError, suggest

Model = TypeVar("Model", bound=BaseModel)

_MUST_BE = {
    "bool_type": "true or false",
    "dict_type": "a table",
    "finite_number": "a finite number",
    "float_type": "a number, without quotes",
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "{ge:g} or more",
    "int_type": "a whole number, without quotes or a point",
    "less_than": "less than {lt:g}",
    "less_than_equal": "{le:g} or less",
    "list_type": "a list in [square brackets], or a [[table]] in double ones",
    "literal_error": "{expected}",
    "model_attributes_type": "a table",
    "model_type": "a table",
    "string_type": 'text in "quotes"',
    "too_short": "a list of at least {min_length}",
}


def validate(model: type[Model], data: Mapping[str, Any], prefix: str = "") -> Model:
    """`prefix` leads the key in the message."""
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A misspelt key also makes the right one missing, so it is the better thing to report.
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        key = (prefix + _key(error["loc"], data)).strip(". ")
        cause = _cause(error, model)
        raise InputError(f"{key}: {cause}" if key else cause) from None


def complaints(
    model: type[BaseModel], data: Mapping[str, Any]
) -> list[tuple[tuple[int | str, ...], str]]:
    """Every fault, as the path to its key and the cause."""
    try:
        model.model_validate(data)
    except ValidationError as failure:
        return [
            (tuple(part for part in error["loc"] if not _is_tag(part)), _cause(error, model))
            for error in failure.errors()
        ]
    return []


def _is_tag(part: int | str) -> bool:
    """Pydantic puts the tag of a union's branch in the path. Ours are in brackets."""
    return isinstance(part, str) and part.startswith("(") and part.endswith(")")


def _key(location: tuple[int | str, ...], data: Any) -> str:
    """The key as `--set` takes it: an entry of a list goes by its name where it has one."""
    words = []
    for part in (part for part in location if not _is_tag(part)):
        try:
            data = data[part]
        except (KeyError, IndexError, TypeError):
            data = None
        name = data.get("name") if isinstance(part, int) and isinstance(data, dict) else None
        words.append(name if isinstance(name, str) and name.strip() else str(part))
    return ".".join(words)


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _tables_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _keys_at(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    tables = [model]
    for part in location:
        if isinstance(part, str) and not _is_tag(part):
            fields = [table.model_fields[part] for table in tables if part in table.model_fields]
            tables = [table for field in fields for table in _tables_in(field.annotation)]
    return list(dict.fromkeys(key for table in tables for key in table.model_fields))


def _cause(error: ErrorDetails, model: type[BaseModel]) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "extra_forbidden":
        *table, key = error["loc"]
        known = [name for name in _keys_at(model, tuple(table)) if name != key]
        return f"unknown key. {suggest(str(key), known)}"
    if kind == "missing":
        return "this key is missing. Add it."
    if kind == "value_error":
        text = str(context["error"])
        return text if text.endswith((".", "?")) else f"{text}."
    given = repr(error["input"])
    given = given if len(given) <= 40 else f"{given[:37]}..."
    if kind in _MUST_BE:
        return f"is {given}, but must be {_MUST_BE[kind].format(**context)}."
    return f"is {given}. {error['msg']}."
