"""Arrays as the memory under them and the way in which they view it, so that views stay views."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]


def owner_of(array: NDArray[Any]) -> NDArray[Any]:
    while isinstance(array.base, np.ndarray):
        array = array.base
    return array


def memory_of(array: NDArray[Any]) -> Bytes:
    """All of the block that it lies in. Raises `ValueError` if that has gaps."""
    owner = owner_of(array)
    flat = owner.ravel("K")
    if owner.size and address_of(flat) != address_of(owner):
        raise ValueError("an array's memory has gaps")
    return np.asarray(flat).view(np.uint8)


def address_of(array: NDArray[Any]) -> int:
    return int(array.__array_interface__["data"][0])


def view_of(array: NDArray[Any], base: NDArray[Any]) -> list[Any]:
    """How to find it again from `base`, which lies in the same block."""
    offset = address_of(array) - address_of(base)
    return [spelt(array.dtype), list(array.shape), list(array.strides), offset]


def viewed(base: NDArray[Any], view: list[Any]) -> NDArray[Any]:
    """numpy refuses a view that reaches beyond the block."""
    layout, shape, strides, offset = view
    if 0 in shape:
        return np.empty(shape, dtype_of(layout))
    memory = memory_of(base)
    offset += address_of(base) - address_of(memory)
    if not 0 <= offset < len(memory):
        raise ValueError("an array lies outside its memory")
    return np.ndarray(shape, dtype_of(layout), memory, offset, strides)


def spelt(dtype: np.dtype[Any]) -> Any:
    """numpy's own spelling forgets `align`, by which numba tells types apart."""
    if dtype.hasobject:
        raise ValueError("an array holds objects")
    if dtype.subdtype is not None:
        return [spelt(dtype.subdtype[0]), list(dtype.subdtype[1])]
    if dtype.fields is None:
        return dtype.str
    return {
        "names": list(dtype.fields),
        "formats": [spelt(field[0]) for field in dtype.fields.values()],
        "offsets": [field[1] for field in dtype.fields.values()],
        "itemsize": dtype.itemsize,
        "aligned": dtype.isalignedstruct,
    }


def dtype_of(layout: Any) -> np.dtype[Any]:
    if isinstance(layout, list):
        layout = dtype_of(layout[0]), tuple(layout[1])
    elif isinstance(layout, dict):
        layout = layout | {"formats": [dtype_of(each) for each in layout["formats"]]}
    dtype: np.dtype[Any] = np.dtype(layout)
    if dtype.hasobject:  # its bytes would be taken for pointers
        raise ValueError("an array holds objects")
    return dtype
