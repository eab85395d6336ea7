"""Solids from loose faces. Gmsh's own way keeps one of several solids, and drops the others."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from femcrack.geometry.cad import Entity


def sew_into_solids(gmsh: Any, gap: float) -> bool:
    """In the open model. False if some faces do not close, with gaps up to `gap` sewn shut."""
    occ = gmsh.model.occ
    occ.healShapes([], gap, False, False, False, True, False)
    occ.synchronize()
    shells = list(_connected(gmsh))
    if not all(is_closed(gmsh, faces) for faces in shells):
        return False
    filled = [(3, occ.addVolume([occ.addSurfaceLoop(faces)])) for faces in shells]
    solids: list[Entity] = []
    for inner in sorted(filled, key=lambda solid: -occ.getMass(*solid)):
        around = next((outer for outer in solids if _holds(occ, outer, inner)), None)
        if around is None:
            solids.append(inner)
        else:
            solids[solids.index(around)] = occ.cut([around], [inner])[0][0]
    occ.synchronize()
    return True


def is_closed(gmsh: Any, faces: list[int]) -> bool:
    """On a closed surface each edge is used twice, but for those of no length, as at a pole."""
    uses = Counter(gmsh.model.getBoundary([(2, tag) for tag in faces], False, False))
    size = sum(gmsh.model.occ.getMass(2, tag) for tag in faces) ** 0.5
    return all(_is_point(gmsh, edge, size) for edge, n in uses.items() if n % 2)


def _is_point(gmsh: Any, edge: Entity, size: float) -> bool:
    is_loop = len(set(gmsh.model.getBoundary([edge], False, False))) < 2
    return bool(gmsh.model.occ.getMass(*edge) < (1e-4 if is_loop else 1e-6) * size)


def _connected(gmsh: Any) -> Iterator[list[int]]:
    left = {tag for _, tag in gmsh.model.getEntities(2)}
    while left:
        faces = [min(left)]
        for face in faces:
            left.discard(face)
            for edge in gmsh.model.getBoundary([(2, face)], False, False):
                faces += sorted(set(map(int, gmsh.model.getAdjacencies(*edge)[0])) - set(faces))
        yield faces


def _holds(occ: Any, outer: Entity, inner: Entity) -> bool:
    """Then the inner shell is a cavity."""
    common = occ.intersect(occ.copy([outer]), occ.copy([inner]))[0]
    shared = sum(occ.getMass(*each) for each in common)
    occ.remove(common, recursive=True)
    return bool(shared > 0.999 * occ.getMass(*inner))
