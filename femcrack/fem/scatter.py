"""The compiled sum of the cells' stiffness into the matrix. Importing this loads numba."""

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.compiling import compiler


@compiler(nogil=True, error_model="numpy")
def add_stiffness(
    blocks: Floats,
    starts: Ints,
    columns: Ints,
    functions: Ints,
    products: Floats,
    lame: Floats,
    shear: Floats,
) -> None:
    """∫ λ div u div v + 2μ ε(u):ε(v), from the products (cells, 3, functions, 3, functions).

    A pair that the pattern lacks is left out.
    """
    for cell in range(len(functions)):
        own, p = functions[cell], products[cell]
        rising = np.argsort(own)
        for i in range(len(own)):
            slot, last = starts[own[i]], starts[own[i] + 1] - 1
            for j in rising:
                while slot < last and columns[slot] < own[j]:
                    slot += 1
                if columns[slot] != own[j]:
                    continue
                laplacian = p[0, i, 0, j] + p[1, i, 1, j] + p[2, i, 2, j]
                for a in range(3):
                    blocks[slot, a, a] += shear[cell] * laplacian
                    for b in range(3):
                        blocks[slot, a, b] += (
                            lame[cell] * p[a, i, b, j] + shear[cell] * p[b, i, a, j]
                        )
