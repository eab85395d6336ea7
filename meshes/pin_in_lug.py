"""Writes pin.inp, a CalculiX deck in mm, N and MPa: a loose steel pin that pulls an aluminium lug.

The pin pulls with 2 kN in step 1, and with 20 kN in step 2. There is no friction.
"""

from pathlib import Path

import gmsh
import numpy as np

THICKNESS, BORE, PIN, FORCES = 12, 10, 9.97, (2e3, 20e3)
SIDES = {"S3": [0, 1], "S4": [1, 2], "S5": [2, 3], "S6": [3, 0]}


def bricks():
    """The nodes by number, and the cells of the lug and of the pin, in CalculiX's order."""
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    occ, mesh = gmsh.model.occ, gmsh.model.mesh
    shank, head = occ.addRectangle(-80, -25, 0, 80, 50), occ.addDisk(0, 0, 0, 25, 25)
    outline = occ.fuse([(2, shank)], [(2, head)])[0]
    lug = occ.cut(outline, [(2, occ.addDisk(0, 0, 0, BORE, BORE))])[0]
    pin = [(2, occ.addDisk(BORE - PIN + 1e-3, 0, 0, PIN, PIN))]  # it touches from the start
    solids = [occ.extrude(each, 0, 0, THICKNESS, [2], recombine=True)[1] for each in (lug, pin)]
    occ.synchronize()
    mesh.setSizeCallback(lambda _, __, x, y, *rest: min(1.6 + 0.5 * abs(np.hypot(x, y) - BORE), 13))
    options = {"RecombineAll": 1, "RecombinationAlgorithm": 3, "MeshSizeExtendFromBoundary": 0}
    for name, value in (options | {"ElementOrder": 2, "SecondOrderIncomplete": 1}).items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    mesh.generate(3)
    numbers, coordinates, _ = mesh.getNodes()
    points = np.zeros((int(numbers.max()) + 1, 3))
    points[numbers] = coordinates.reshape(-1, 3)
    order = [*range(8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]
    cells = [mesh.getElements(*each)[2][0].astype(int).reshape(-1, 20)[:, order] for each in solids]
    gmsh.finalize()
    return points, *cells


def deck(points, lug, pin):
    yield "*NODE, NSET=NALL"
    for node in np.union1d(lug, pin):
        yield "{}, {:.9f}, {:.9f}, {:.9f}".format(node, *points[node])
    is_round = abs(np.hypot(*points[:, :2].T) - BORE) < 0.1
    for name, cells, first, modulus in (("LUG", lug, 1, 71.7e3), ("PIN", pin, len(lug) + 1, 210e3)):
        yield f"*ELEMENT, TYPE=C3D20R, ELSET={name}"
        for number, cell in enumerate(cells, start=first):
            yield ", ".join(map(str, [number, *cell[:15]])) + ",\n" + ", ".join(map(str, cell[15:]))
        yield f"*SURFACE, NAME=ON_{name}, TYPE=ELEMENT"
        for side, corners in SIDES.items():
            yield from (
                f"{first + n}, {side}" for n in np.flatnonzero(is_round[cells[:, corners]].all(1))
            )
        yield from (f"*MATERIAL, NAME={name}", "*ELASTIC", f"{modulus}, 0.33", "*DENSITY", "1.")
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"
    yield from (
        "*SURFACE INTERACTION, NAME=SMOOTH",
        "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR",
    )
    yield from ("2.e5", "*CONTACT PAIR, INTERACTION=SMOOTH, TYPE=SURFACE TO SURFACE")
    yield from ("ON_LUG, ON_PIN", "*BOUNDARY")
    yield from (f"{node}, 1, 3" for node in np.unique(lug) if points[node, 0] < -79.99)
    yield from (f"{node}, 2, 3" for node in np.unique(pin) if np.hypot(*points[node, :2]) < 4)
    for force in FORCES:
        weight = force / (np.pi * PIN**2 * THICKNESS)
        yield from ("*STEP", "*STATIC", "*DLOAD, OP=NEW", f"PIN, GRAV, {weight:.6f}, 1., 0., 0.")
        yield from ("*EL FILE", "S", "*END STEP")


if __name__ == "__main__":
    Path("pin.inp").write_text("\n".join(deck(*bricks())) + "\n")
