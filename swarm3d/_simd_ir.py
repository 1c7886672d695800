"""The LLVM instructions for each function of `_simd`, which says what they do."""

import math
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import types

from swarm3d._simd_types import FLOATS, INTS, MASK, PACK, as_packs, call, extending, repeated

_BYTE, _INT, _LONG = ir.IntType(8), ir.IntType(32), ir.IntType(64)
_FOUR, _ROW = ir.VectorType(ir.FloatType(), 4), cast(Any, types.UniTuple)(PACK, 8)
# For each mask, its true places in order, one to a byte.
_TRUE_PLACES = [
    int.from_bytes(bytes(k for k in range(8) if mask >> k & 1), "little") for mask in range(256)
]
INTRINSICS: dict[str, Any] = {}


def intrinsic(function: Callable[..., Any]) -> None:
    INTRINSICS[function.__name__] = extending.intrinsic(prefer_literal=True)(function)


def _on_packs(result: Any, kinds: tuple[Any, ...], build: Callable[..., Any]) -> Any:
    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return build(builder, *as_packs(context, builder, signature.args, values))

    return result(*map(types.unliteral, kinds)), lowered


def _on_array(result: Any, array: Any, others: tuple[Any, ...], build: Callable[..., Any]) -> Any:
    """`build` gets the array's header, then the other arguments."""

    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return build(
            context, builder, context.make_array(array)(context, builder, values[0]), *values[1:]
        )

    return (result(array, *others), lowered) if array.layout == "C" else None


def _pointer(builder: Any, header: Any, index: Any, kind: Any, offset: int = 0) -> Any:
    item = builder.bitcast(builder.gep(header.data, [index]), _BYTE.as_pointer())
    return builder.bitcast(builder.gep(item, [_LONG(offset)]), kind.as_pointer())


def _least(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


def _most(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _exp(builder: Any, a: Any) -> Any:
    """2^n times a short series for what is left."""

    def constant(value: float) -> Any:
        return repeated(builder, ir.FloatType()(value))

    def times_plus(a: Any, b: Any, c: Any) -> Any:
        return call(builder, "llvm.fmuladd.v8f32", FLOATS, a, b, c)

    a = _least(builder, _most(builder, a, constant(-60)), constant(60))
    twos = builder.fmul(a, constant(1 / math.log(2)))
    # Adding this rounds to a whole number, and leaves it in the lowest bits.
    shifted = builder.fadd(twos, constant(1.5 * 2**23))
    rest = builder.fsub(twos, builder.fsub(shifted, constant(1.5 * 2**23)))
    terms = [math.log(2) ** power / math.factorial(power) for power in range(6)]
    low, middle, high = (
        times_plus(constant(terms[k + 1]), rest, constant(terms[k])) for k in (0, 2, 4)
    )
    squared = builder.fmul(rest, rest)
    series = times_plus(times_plus(high, squared, middle), squared, low)
    exponent = builder.shl(builder.bitcast(shifted, INTS), INTS([23] * 8))
    return builder.bitcast(builder.add(builder.bitcast(series, INTS), exponent), FLOATS)


def _transposed(builder: Any, pointers: list[Any]) -> list[Any]:
    def mix(a: Any, b: Any, *order: int) -> Any:
        return builder.shuffle_vector(a, b, INTS(list(order)))

    packs = []
    for half in range(2):
        fours = [builder.load(builder.gep(each, [_LONG(half)]), align=4) for each in pointers]
        a, b, c, d = (mix(fours[k], fours[k + 4], *range(8)) for k in range(4))
        for order in ((0, 8, 1, 9, 4, 12, 5, 13), (2, 10, 3, 11, 6, 14, 7, 15)):
            ab, cd = mix(a, b, *order), mix(c, d, *order)
            packs += [
                mix(ab, cd, 0, 1, 8, 9, 4, 5, 12, 13),
                mix(ab, cd, 2, 3, 10, 11, 6, 7, 14, 15),
            ]
    return packs


@intrinsic
def spread(typing: Any, value: Any) -> Any:
    return _on_packs(PACK, (value,), lambda builder, a: a)


@intrinsic
def places(typing: Any) -> Any:
    return _on_packs(PACK, (), lambda builder: FLOATS([float(k) for k in range(8)]))


@intrinsic
def where(typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    return _on_packs(PACK, (mask, chosen, otherwise), ir.IRBuilder.select)


@intrinsic
def least(typing: Any, a: Any, b: Any) -> Any:
    return _on_packs(PACK, (a, b), _least)


@intrinsic
def most(typing: Any, a: Any, b: Any) -> Any:
    return _on_packs(PACK, (a, b), _most)


@intrinsic
def sqrt(typing: Any, a: Any) -> Any:
    return _on_packs(PACK, (a,), lambda builder, a: call(builder, "llvm.sqrt.v8f32", FLOATS, a))


@intrinsic
def exp(typing: Any, a: Any) -> Any:
    return _on_packs(PACK, (a,), _exp)


@intrinsic
def apart(typing: Any, a: Any, b: Any) -> Any:
    def build(builder: Any, a: Any, b: Any) -> Any:
        difference = builder.sub(builder.bitcast(a, INTS), builder.bitcast(b, INTS))
        return builder.sitofp(difference, FLOATS)

    return _on_packs(PACK, (a, b), build)


@intrinsic
def bits(typing: Any, mask: Any) -> Any:
    return _on_packs(types.int64, (mask,), lambda b, a: b.zext(b.bitcast(a, _BYTE), _LONG))


@intrinsic
def lowest_bit(typing: Any, set_bits: Any) -> Any:
    def lowered(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return types.int64(types.int64), lowered


@intrinsic
def load(typing: Any, values: Any, first: Any) -> Any:
    kind = {types.float32: FLOATS, types.int32: INTS}[values.dtype]

    def build(context: Any, builder: Any, header: Any, first: Any) -> Any:
        loaded = builder.load(_pointer(builder, header, first, kind), align=4)
        return loaded if kind is FLOATS else builder.sitofp(loaded, FLOATS)

    return _on_array(PACK, values, (types.int64,), build)


@intrinsic
def store(typing: Any, values: Any, first: Any, pack: Any) -> Any:
    def build(context: Any, builder: Any, header: Any, first: Any, pack: Any) -> Any:
        builder.store(pack, _pointer(builder, header, first, FLOATS), align=4)
        return context.get_dummy_value()

    fits = values.dtype == types.float32
    return _on_array(types.none, values, (types.int64, PACK), build) if fits else None


@intrinsic
def field(typing: Any, records: Any, first: Any, name: Any) -> Any:
    if not isinstance(name, types.StringLiteral):
        return None
    kind, offset = (
        records.dtype.typeof(name.literal_value),
        records.dtype.offset(name.literal_value),
    )

    def build(context: Any, builder: Any, header: Any, first: Any, name: Any) -> Any:
        pack, last = FLOATS(ir.Undefined), builder.sub(header.nitems, _LONG(1))
        for place in range(8):
            index = builder.add(first, _LONG(place))
            index = builder.select(builder.icmp_signed("<", index, last), index, last)
            value = builder.load(
                _pointer(builder, header, index, context.get_data_type(kind), offset)
            )
            value = context.cast(builder, value, kind, types.float32)
            pack = builder.insert_element(pack, value, _INT(place))
        return pack

    return _on_array(PACK, records, (types.int64, name), build)


@intrinsic
def rows(typing: Any, records: Any, indices: Any, first: Any, column: Any) -> Any:
    if records.dtype.size != 32 or indices != types.uint32[:, ::1]:
        return None

    def build(context: Any, builder: Any, header: Any, table: Any, first: Any, column: Any) -> Any:
        table = context.make_array(indices)(context, builder, table)
        width, pointers = builder.extract_value(table.shape, 1), []
        for place in range(8):
            at = builder.add(builder.mul(builder.add(first, _LONG(place)), width), column)
            index = builder.zext(builder.load(builder.gep(table.data, [at])), _LONG)
            pointers.append(_pointer(builder, header, index, _FOUR))
        return context.make_tuple(builder, _ROW, _transposed(builder, pointers))

    return _on_array(_ROW, records, (indices, types.int64, types.int64), build)


@intrinsic
def rows_from(typing: Any, records: Any, first: Any) -> Any:
    def build(context: Any, builder: Any, header: Any, first: Any) -> Any:
        pointers = [_pointer(builder, header, first, _FOUR, 32 * place) for place in range(8)]
        return context.make_tuple(builder, _ROW, _transposed(builder, pointers))

    return _on_array(_ROW, records, (types.int64,), build) if records.dtype.size == 32 else None


@intrinsic
def append(typing: Any, indices: Any, at: Any, first: Any, mask: Any) -> Any:
    def build(context: Any, builder: Any, header: Any, at: Any, first: Any, mask: Any) -> Any:
        table = ir.ArrayType(_LONG, 256)(_TRUE_PLACES)
        table = context.insert_unique_const(builder.module, "true_places", table)
        chosen = builder.zext(builder.bitcast(mask, _BYTE), _LONG)
        true = builder.load(builder.gep(table, [_LONG(0), chosen]))
        true = builder.zext(builder.bitcast(true, ir.VectorType(_BYTE, 8)), INTS)
        found = builder.add(true, repeated(builder, builder.trunc(first, _INT)))
        builder.store(found, _pointer(builder, header, at, INTS), align=4)
        return builder.ctpop(chosen)

    others = types.int64, types.int64, MASK
    return _on_array(types.int64, indices, others, build) if indices.dtype == types.uint32 else None


@intrinsic
def add_at_once(typing: Any, totals: Any, index: Any, amount: Any) -> Any:
    def build(context: Any, builder: Any, header: Any, index: Any, amount: Any) -> Any:
        builder.atomic_rmw("add", _pointer(builder, header, index, _LONG), amount, "monotonic")
        return context.get_dummy_value()

    others = types.int64, types.int64
    return _on_array(types.none, totals, others, build) if totals.dtype == types.int64 else None


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, header: Any, index: Any) -> Any:
        item = _pointer(builder, header, index, _BYTE)
        name = "llvm.prefetch.p0" if str(item.type) == "ptr" else "llvm.prefetch.p0i8"
        call(builder, name, ir.VoidType(), item, _INT(0), _INT(3), _INT(1))  # read, keep, data
        return context.get_dummy_value()

    return _on_array(types.none, array, (types.int64,), build)
