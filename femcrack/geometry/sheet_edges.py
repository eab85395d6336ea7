"""Which of a flat part's edges bear a name."""

from collections.abc import Sequence

import numpy as np

from femcrack.arrays import Floats
from femcrack.errors import InputError, choices
from femcrack.geometry.cad import point_text
from femcrack.geometry.cad_sheet import Sheet
from femcrack.geometry.faces import FURTHEST_NEAR, OFF_PLANE, Face
from femcrack.geometry.front import dot
from femcrack.units import MM

_ROUND = 1e-3
"""Over the radius."""
_LEAST_TURN = np.radians(175)
"""Arcs of one circle that cover less of it are fillets, and stay apart."""


def edge_numbers(sheet: Sheet, faces: Sequence[Face]) -> tuple[int, ...]:
    return tuple(sorted({number for face in faces for number in _numbers(sheet, face)}))


def is_straight(edge: Floats) -> bool:
    chord = edge[-1] - edge[0]
    return bool(abs(((edge - edge[0]) * np.conj(chord)).imag).max() < 1e-6 * abs(chord) ** 2)


def circle_of(edge: Floats) -> tuple[complex, float] | None:
    """The centre and the radius, if it is an arc."""
    if is_straight(edge):
        return None
    offsets = edge - edge.mean()
    system = np.column_stack(
        [2 * offsets.real, 2 * offsets.imag, np.full(len(edge), offsets.std())]
    )
    centre = edge.mean() + complex(*np.linalg.lstsq(system, abs(offsets) ** 2)[0][:2])
    radii = abs(edge - centre)
    return (centre, float(radii.mean())) if np.ptp(radii) < _ROUND * offsets.std() else None


def _numbers(sheet: Sheet, face: Face) -> Sequence[int]:
    if (point := face.near or face.at) is not None:
        if any(point[2:]) or (face.normal and face.normal[2]):
            raise InputError("a 2D part has only x and y")
        place = complex(*point[:2])
        if face.normal is None:
            return _nearest(sheet, place)
        return _in_line(sheet, place, complex(*face.normal[:2]))
    if face.group is None:
        if max(face.number) > len(sheet.edges):
            raise InputError(
                f"there is no edge {max(face.number)}: the part has {len(sheet.edges)}. "
                "`femcrack check` lists them"
            )
        return face.number
    if face.group not in sheet.groups:
        fix = choices(face.group, sheet.groups) if sheet.groups else "It has none: use near"
        raise InputError(f"the part has no physical curve {face.group!r}. {fix}")
    return sheet.groups[face.group]


def _nearest(sheet: Sheet, point: complex) -> list[int]:
    feet = np.array([_foot(edge, point) for edge in sheet.edges])
    gaps = abs(feet - point)
    best = int(gaps.argmin())
    if gaps[best] > FURTHEST_NEAR * sheet.extent:
        raise InputError(
            f"near is {gaps[best] / MM:.4g} mm off the part's outline, whose nearest point is "
            f"{point_text(np.array([feet[best].real, feet[best].imag]))}, on edge {best + 1}. "
            "Check the point and its units"
        )
    whole = _whole_hole(sheet, best)
    tied = np.flatnonzero(gaps <= 1.001 * gaps[best] + 1e-6 * sheet.extent)
    if rivals := sorted(set(tied.tolist()) - set(whole)):
        raise InputError(
            f"near is as close to edge {rivals[0] + 1} as to edge {best + 1}. Move the point onto "
            "the edge that you mean, away from its ends"
        )
    return [index + 1 for index in whole]


def _foot(edge: Floats, point: complex) -> complex:
    runs = np.diff(edge)
    feet = edge[:-1] + runs * (dot(point - edge[:-1], runs) / abs(runs) ** 2).clip(0, 1)
    return complex(feet[abs(feet - point).argmin()])


def _whole_hole(sheet: Sheet, index: int) -> list[int]:
    """CAD systems cut a circle in two, four or more."""
    if (circle := circle_of(sheet.edges[index])) is None:
        return [index]
    centre, radius = circle
    arcs = [
        other
        for other, edge in enumerate(sheet.edges)
        if len(edge) > 2 and abs(abs(edge - centre) / radius - 1).max() < 3 * _ROUND
    ]
    turn = sum(abs(np.diff(sheet.edges[other])).sum() for other in arcs) / radius
    return arcs if turn > _LEAST_TURN else [index]


def _in_line(sheet: Sheet, point: complex, normal: complex) -> list[int]:
    """The line of the nearest such edge stands in for the one that was typed to a few digits."""
    parallel = {
        number: edge
        for number, edge in enumerate(sheet.edges, start=1)
        if is_straight(edge) and abs(np.cos(np.angle((edge[-1] - edge[0]) / normal))) < 0.009
    }
    if not parallel:
        raise InputError("no straight edge has this normal. Check it, or use near")

    def gap(edge: Floats, place: complex) -> float:
        chord = edge[-1] - edge[0]
        return float(abs(((place - edge[0]) / chord).imag * chord))

    nearest = min(parallel, key=lambda number: gap(parallel[number], point))
    if (distance := gap(parallel[nearest], point)) > OFF_PLANE * sheet.extent:
        raise InputError(
            f"no edge lies in this line. The nearest that is parallel to it, edge {nearest}, is "
            f"{distance / MM:.4g} mm away"
        )
    return [
        number
        for number, edge in parallel.items()
        if gap(parallel[nearest], edge.mean()) < 1e-6 * sheet.extent
    ]
