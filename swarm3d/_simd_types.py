"""Teaches numba the two types of `_simd`, and their operators."""

import operator
from collections.abc import Callable
from typing import Any

import numba.extending
from llvmlite import ir
from numba.core import cgutils, types

extending: Any = numba.extending  # these are annotated only in part
_building: Any = cgutils
FLOATS, INTS = ir.VectorType(ir.FloatType(), 8), ir.VectorType(ir.IntType(32), 8)


class _PackType(types.Type):
    pass


class _MaskType(types.Type):
    pass


PACK, MASK = _PackType("Pack"), _MaskType("Mask")


def repeated(builder: Any, value: Any) -> Any:
    empty = ir.VectorType(value.type, 8)(ir.Undefined)
    return builder.shuffle_vector(
        builder.insert_element(empty, value, cgutils.int32_t(0)), empty, INTS(None)
    )


def as_packs(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """A plain number stands for itself in every place, rounded to float32."""
    return [
        value
        if kind in (PACK, MASK)
        else repeated(builder, context.cast(builder, value, kind, types.float32))
        for kind, value in zip(kinds, values, strict=True)
    ]


def call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(_building.get_or_insert_function(builder.module, kind, name), values)


def _hold_as(kind: type, vector: Any) -> None:
    model = extending.models.PrimitiveModel
    extending.register_model(kind)(lambda manager, own: model(manager, own, vector))


def _define(symbol: Any, result: Any, build: Callable[..., Any], *forms: tuple[Any, ...]) -> None:
    def typed(*kinds: Any) -> Any:
        fits = (len(form) == len(kinds) and all(map(isinstance, kinds, form)) for form in forms)
        return result if any(fits) else None

    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return build(builder, *as_packs(context, builder, signature.args, values))

    typer = (lambda a: typed(a)) if len(forms[0]) == 1 else (lambda a, b: typed(a, b))
    extending.type_callable(symbol)(lambda context: typer)
    for form in forms:
        extending.lower_builtin(symbol, *form)(lowered)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _define_all() -> None:
    _hold_as(_PackType, FLOATS)
    _hold_as(_MaskType, ir.VectorType(ir.IntType(1), 8))
    mixed = (_PackType, _PackType), (_PackType, types.Number), (types.Number, _PackType)
    for name, instruction in {
        "add": "fadd",
        "sub": "fsub",
        "mul": "fmul",
        "truediv": "fdiv",
    }.items():
        for symbol in (getattr(operator, name), getattr(operator, f"i{name}")):
            _define(symbol, PACK, getattr(ir.IRBuilder, instruction), *mixed)
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        _define(getattr(operator, name), MASK, _comparison(sign), *mixed)
    for symbol in (operator.and_, operator.iand):
        _define(symbol, MASK, ir.IRBuilder.and_, (_MaskType, _MaskType))
    for symbol in (operator.or_, operator.ior):
        _define(symbol, MASK, ir.IRBuilder.or_, (_MaskType, _MaskType))
    _define(operator.invert, MASK, lambda b, a: b.xor(a, a.type([1] * 8)), (_MaskType,))
    _define(abs, PACK, lambda b, a: call(b, "llvm.fabs.v8f32", FLOATS, a), (_PackType,))
    extending.type_callable(operator.getitem)(
        lambda context: lambda a, place: types.float32 if a == PACK else None
    )
    extending.lower_builtin(operator.getitem, _PackType, types.Integer)(
        lambda context, builder, signature, values: builder.extract_element(*values)
    )


_define_all()
