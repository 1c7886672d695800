"""Eight float32 values at a time in kernels, and asking for memory before it is needed.

LLVM's own vectoriser gives up on loops over neighbours, so these kernels say it outright. A `Pack`
is an LLVM vector: one register with AVX, two with SSE or NEON. Each of its places is computed on
its own by IEEE rules, so a result does not depend on the place, nor on what the others hold.

All of this works only inside kernels, and nothing checks an index.
"""

from typing import TYPE_CHECKING, Any

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._simd_ir import INTRINSICS

WIDTH = 8

if TYPE_CHECKING:

    class Mask:
        def __and__(self, other: "Mask") -> "Mask": ...
        def __or__(self, other: "Mask") -> "Mask": ...
        def __invert__(self) -> "Mask": ...

    class Pack:
        def __add__(self, other: "Pack | float") -> "Pack": ...
        def __radd__(self, other: float) -> "Pack": ...
        def __sub__(self, other: "Pack | float") -> "Pack": ...
        def __rsub__(self, other: float) -> "Pack": ...
        def __mul__(self, other: "Pack | float") -> "Pack": ...
        def __rmul__(self, other: float) -> "Pack": ...
        def __truediv__(self, other: "Pack | float") -> "Pack": ...
        def __rtruediv__(self, other: float) -> "Pack": ...
        def __lt__(self, other: "Pack | float") -> Mask: ...
        def __le__(self, other: "Pack | float") -> Mask: ...
        def __gt__(self, other: "Pack | float") -> Mask: ...
        def __ge__(self, other: "Pack | float") -> Mask: ...
        def __eq__(self, other: "Pack | float") -> Mask: ...  # type: ignore[override]
        def __abs__(self) -> "Pack": ...
        def __getitem__(self, place: int) -> float: ...

    def spread(value: float) -> Pack:
        """The value in every place."""

    def places() -> Pack:
        """0 to 7."""

    def where(mask: Mask, chosen: Pack | float, otherwise: Pack | float) -> Pack: ...
    def least(a: Pack, b: Pack | float) -> Pack: ...
    def most(a: Pack, b: Pack | float) -> Pack: ...
    def sqrt(a: Pack) -> Pack: ...

    def exp(a: Pack) -> Pack:
        """To a relative 1e-5. Arguments are limited to ±60."""

    def apart(a: Pack, b: Pack) -> Pack:
        """a - b, for two packs from `rows` whose fields are int32."""

    def bits(mask: Mask) -> int:
        """Bit k is place k."""

    def lowest_bit(set_bits: int) -> int:
        """The place of the first true one."""

    def load(values: Floats | Ints, first: int) -> Pack:
        """Eight in a row, from float32 or int32. Here and below, arrays count as flat."""

    def store(values: Floats, first: int, pack: Pack) -> None: ...

    def field(records: Records, first: int, name: str) -> Pack:
        """Of eight records in a row. Beyond the end, the last record stands in."""

    def rows(records: Records, indices: Ints, first: int, column: int) -> tuple[Pack, ...]:
        """The eight 4-byte fields of `records[indices[first : first + 8, column]]`."""

    def rows_from(records: Records, first: int) -> tuple[Pack, ...]:
        """As `rows`, of eight records in a row."""

    def append(indices: Ints, at: int, first: int, mask: Mask) -> int:
        """Write `first` + each true place from `at` on, and count them. Overwrites all eight."""

    def add_at_once(totals: Ints, index: int, amount: int) -> None:
        """Add to an int64 that other threads add to. Whole numbers sum alike in any order."""

    def prefetch(array: Any, index: int) -> None:
        """Start to fetch an item of a contiguous array. Any index is harmless."""

else:
    globals().update(INTRINSICS, Pack=Any, Mask=Any)
