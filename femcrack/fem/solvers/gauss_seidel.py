"""Compiled passes over a matrix of 3 x 3 blocks with sorted rows.

The arrays are flat and their indices unsigned, which makes the passes over twice as fast. A vector
is (rows, 3, loads), flattened.
"""

import numpy as np
from numpy.typing import NDArray

from femcrack.arrays import Floats, Ints
from femcrack.compiling import compiler

# With all of fastmath, LLVM turns these short loops into slow gathers.
compiled = compiler(fastmath={"contract"}, nogil=True, error_model="numpy")
_index = np.uint64
Triple = tuple[float, float, float]


@compiled
def _triple(values: Floats, first: int, step: int) -> Triple:
    return values[_index(first)], values[_index(first + step)], values[_index(first + 2 * step)]


@compiled
def _add(values: Floats, first: int, step: int, a: float, b: float, c: float) -> None:
    values[_index(first)] += a
    values[_index(first + step)] += b
    values[_index(first + 2 * step)] += c


@compiled
def _times(blocks: Floats, slot: int, across: int, down: int, v: Triple) -> Triple:
    """One block times `v`. Steps of 1 and 3 read it as it is; 3 and 1, transposed."""
    p = _triple(blocks, 9 * slot, across)
    q = _triple(blocks, 9 * slot + down, across)
    r = _triple(blocks, 9 * slot + 2 * down, across)
    return (
        p[0] * v[0] + p[1] * v[1] + p[2] * v[2],
        q[0] * v[0] + q[1] * v[1] + q[2] * v[2],
        r[0] * v[0] + r[1] * v[1] + r[2] * v[2],
    )


@compiled
def _row(columns: Ints, blocks: Floats, slots: range, x: Floats, load: int, loads: int) -> Triple:
    first = second = third = 0.0
    for slot in slots:
        v = _triple(x, 3 * loads * columns[_index(slot)] + load, loads)
        a, b, c = _times(blocks, slot, 1, 3, v)
        first, second, third = first + a, second + b, third + c
    return first, second, third


@compiled
def _spread(
    columns: Ints, blocks: Floats, slots: range, v: Triple, y: Floats, load: int, loads: int
) -> None:
    """By symmetry, a row's blocks are also its column's: add that column times `v` to `y`."""
    for slot in slots:
        a, b, c = _times(blocks, slot, 3, 1, v)
        _add(y, 3 * loads * columns[_index(slot)] + load, loads, a, b, c)


@compiled
def multiply(
    starts: Ints, columns: Ints, blocks: Floats, diagonal: Ints, x: Floats, loads: int
) -> Floats:
    """It reads the lower triangle alone."""
    y = np.zeros_like(x)
    for row in range(len(diagonal)):
        start, middle = np.int64(starts[row]), diagonal[row]
        for load in range(loads):
            own = 3 * loads * row + load
            a, b, c = _row(columns, blocks, range(start, middle + 1), x, load, loads)
            _add(y, own, loads, a, b, c)
            _spread(columns, blocks, range(start, middle), _triple(x, own, loads), y, load, loads)
    return y


@compiled
def lower_triangle(
    starts: Ints, columns: Ints, blocks: Floats, diagonal: Ints
) -> tuple[Ints, Ints, NDArray[np.float32]]:
    """For the sweeps, which memory bounds: packed, in single precision, less the diagonal."""
    packed = np.zeros(len(starts), np.int64)
    packed[1:] = np.cumsum(diagonal - starts[:-1])
    own, values = np.empty(packed[-1], columns.dtype), np.empty(9 * packed[-1], np.float32)
    for row in range(len(diagonal)):
        start, shift = packed[row], starts[row] - packed[row]
        for slot in range(start, packed[row + 1]):
            own[_index(slot)] = columns[_index(slot + shift)]
        for entry in range(9 * start, 9 * packed[row + 1]):
            values[_index(entry)] = blocks[_index(entry + 9 * shift)]
    return packed, own, values


@compiled
def forward(
    starts: Ints, columns: Ints, blocks: Floats, inverse: Floats, rhs: Floats, loads: int
) -> tuple[Floats, Floats]:
    """One Gauss-Seidel sweep of a `lower_triangle` from zero, and the residual that it leaves."""
    x, left = np.zeros_like(rhs), np.zeros_like(rhs)
    for row in range(len(starts) - 1):
        slots = range(starts[row], starts[row + 1])
        for load in range(loads):
            own = 3 * loads * row + load
            a, b, c = _row(columns, blocks, slots, x, load, loads)
            p, q, r = _triple(rhs, own, loads)
            a, b, c = _times(inverse, row, 1, 3, (p - a, q - b, r - c))
            _add(x, own, loads, a, b, c)
            _spread(columns, blocks, slots, (-a, -b, -c), left, load, loads)
    return x, left


@compiled
def backward(
    starts: Ints, columns: Ints, blocks: Floats, inverse: Floats, rhs: Floats, loads: int, x: Floats
) -> None:
    left = rhs.copy()
    for row in range(len(starts) - 2, -1, -1):
        # Backward within the row too, so that the processor can fetch ahead.
        slots = range(starts[row + 1] - 1, starts[row] - 1, -1)
        for load in range(loads):
            own = 3 * loads * row + load
            a, b, c = _row(columns, blocks, slots, x, load, loads)
            p, q, r = _triple(left, own, loads)
            a, b, c = _times(inverse, row, 1, 3, (p - a, q - b, r - c))
            x[_index(own)], x[_index(own + loads)], x[_index(own + 2 * loads)] = a, b, c
            _spread(columns, blocks, slots, (-a, -b, -c), left, load, loads)
