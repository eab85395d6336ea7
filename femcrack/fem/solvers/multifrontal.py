"""The compiled arithmetic of the multifrontal factorisation, in single or double precision."""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from numba.extending import get_cython_function_address

from femcrack.arrays import Floats, Ints
from femcrack.compiling import compiler

# Unlike the sweeps, these loops are long and dense, and gain from all of fastmath.
compiled = compiler(fastmath=True, nogil=True, error_model="numpy")
_L, _N, _R, _T = b"LNRT"


@cache
def routines(prefix: str) -> tuple[Any, ...]:
    """SciPy's own wrappers hold the interpreter's lock, so its LAPACK is called directly."""
    return tuple(
        ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(
            get_cython_function_address(f"scipy.linalg.cython_{library}", prefix + name)
        )
        for library, name, arguments in (
            ("lapack", "potrf", 5),
            ("blas", "trsm", 11),
            ("blas", "syrk", 10),
        )
    )


@compiled
def eliminate(
    fronts: Ints, matrix: Any, tree: Any, stores: Any, potrf: Any, trsm: Any, syrk: Any
) -> bool:
    """Factorise these fronts in turn. False if a pivot is not positive."""
    starts, columns, order, rank, blocks = matrix
    firsts, row_starts, rows, child_starts, children = tree
    factor, offsets, updates, stacked = stores
    block, place = blocks.shape[1], np.empty(len(rank), np.int64)
    # Fortran takes every argument by its address.
    letters, counts, signs = np.empty(4, np.uint8), np.zeros(3, np.int32), np.ones(2, factor.dtype)
    letters[0], letters[1], letters[2], letters[3], signs[1] = _L, _N, _R, _T, -1
    lower, plain, right, turned = letters[:1], letters[1:], letters[2:], letters[3:]
    n, m, failed, minus = counts[:1], counts[1:], counts[2:], signs[1:]
    for front in fronts:
        own = rows[row_starts[front] : row_starts[front + 1]]
        width, height = block * (firsts[front + 1] - firsts[front]), block * len(own)
        for i in range(len(own)):
            place[own[i]] = i
        # LAPACK's order: the triangle, then the panel below it, each column by column.
        below, middle = height - width, offsets[front] + width * width
        head, panel = factor[offsets[front] : middle], factor[middle : offsets[front + 1]]
        update = updates[stacked[front] : stacked[front] + below * below]
        for j in range(below):
            update[j * below + j : (j + 1) * below] = 0
        gather(starts, columns, order, rank, blocks, own, place, width, head, panel)
        for child in children[child_starts[front] : child_starts[front + 1]]:
            kept = rows[
                row_starts[child] + firsts[child + 1] - firsts[child] : row_starts[child + 1]
            ]
            left = updates[stacked[child] :]
            extend_add(left, kept, place, block, width, height, head, panel, update)
        n[0], m[0] = width, below
        potrf(lower.ctypes, n.ctypes, head.ctypes, n.ctypes, failed.ctypes)
        if failed[0]:
            return False
        if below:
            trsm(
                right.ctypes, lower.ctypes, turned.ctypes, plain.ctypes, m.ctypes, n.ctypes,
                signs.ctypes, head.ctypes, n.ctypes, panel.ctypes, m.ctypes,
            )  # fmt: skip
            syrk(
                lower.ctypes, plain.ctypes, m.ctypes, n.ctypes, minus.ctypes, panel.ctypes,
                m.ctypes, signs.ctypes, update.ctypes, m.ctypes,
            )  # fmt: skip
    return True


@compiled
def gather(
    starts: Ints,
    columns: Ints,
    order: Ints,
    rank: Ints,
    blocks: Floats,
    rows: Ints,
    place: Ints,
    width: int,
    head: Floats,
    panel: Floats,
) -> None:
    """Copy a front's columns out of the matrix."""
    block, below = blocks.shape[1], len(panel) // width
    for own in range(width // block):
        node = order[rows[own]]
        for slot in range(starts[node], starts[node + 1]):
            if rank[columns[slot]] >= rows[own]:
                row = block * place[rank[columns[slot]]]
                for j in range(block):
                    for i in range(block):
                        if row < width:
                            head[(block * own + j) * width + row + i] = blocks[slot, j, i]
                        else:
                            panel[(block * own + j) * below + row + i - width] = blocks[slot, j, i]


@compiled
def extend_add(
    child: Floats,
    rows: Ints,
    place: Ints,
    block: int,
    width: int,
    height: int,
    head: Floats,
    panel: Floats,
    update: Floats,
) -> None:
    """Add the lower triangle of a child's update to its parent's front."""
    size, below, inside = block * len(rows), height - width, 0
    target = np.empty(size, np.int64)
    for i in range(size):
        target[i] = block * place[rows[i // block]] + i % block
        inside += target[i] < width
    for j in range(size):
        column, source = target[j], child[j * size : (j + 1) * size]
        for i in range(j, inside):
            head[column * width + target[i]] += source[i]
        into = panel[column * below :] if j < inside else update[(column - width) * below :]
        for k in range(np.uint64(max(j, inside)), np.uint64(size)):
            into[np.uint64(target[k] - width)] += source[k]


@compiled
def substitute(
    factor: Floats, offsets: Ints, firsts: Ints, row_starts: Ints, rows: Ints, vectors: Floats
) -> None:
    """Solve L Lᵀ x = b in place, for each row of `vectors`."""
    count, work = len(firsts) - 1, np.empty_like(vectors)
    for step in range(2 * count):
        front = step if step < count else 2 * count - 1 - step
        width = firsts[front + 1] - firsts[front]
        own = rows[row_starts[front] : row_starts[front + 1]]
        below = len(own) - width
        for load in range(len(vectors)):
            for i in range(len(own)):
                work[load, i] = vectors[load, own[i]]
        for turn in range(width):
            j = turn if step < count else width - 1 - turn
            head = factor[offsets[front] + j * width + j : offsets[front] + (j + 1) * width]
            start = offsets[front] + width * width + j * below
            panel = factor[start : start + below]
            for load in range(len(vectors)):
                near, far, lower = work[load, j + 1 : width], work[load, width : len(own)], head[1:]
                value = work[load, j]
                if step < count:
                    value /= head[0]
                    for i in range(len(near)):
                        near[i] -= lower[i] * value
                    for i in range(len(far)):
                        far[i] -= panel[i] * value
                else:
                    for i in range(len(near)):
                        value -= lower[i] * near[i]
                    for i in range(len(far)):
                        value -= panel[i] * far[i]
                    value /= head[0]
                work[load, j] = value
        for load in range(len(vectors)):
            for i in range(len(own) if step < count else width):
                vectors[load, own[i]] = work[load, i]
