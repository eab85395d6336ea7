"""Everything that is read off a solution along the front, by both methods."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats
from femcrack.fem.elastic import Elastic
from femcrack.fem.loads import Setting
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.meshing.cracked import CrackedMesh, FrontLine
from femcrack.meshing.mesh import CRACK
from femcrack.sif.auxiliary import Auxiliary
from femcrack.sif.coordinates import FrontCoordinates, LineCoordinates, TipCoordinates
from femcrack.sif.integrals import DomainIntegrals, State
from femcrack.sif.matching import Matching
from femcrack.sif.modes import spline_modes, uniform_mode, with_end_layers
from femcrack.sif.readout import Readout, free_readout, line_readout, tip_readout

_ELEMENTS_PER_SPAN = 2.5


@dataclass(frozen=True)
class Measured:
    """Arrays are (states, ..., the readout's columns). All but `j` are linear in the state."""

    readout: Readout
    k: Floats
    """(states, modes I to III, domains, columns)."""
    k_sharper: Floats
    """(states, modes I to III, columns): with more modes along the front."""
    j: Floats
    """(states, domains, columns)."""
    matching: Floats
    quarter_point: Floats
    t_stress: Floats | None


def measure(setting: Setting, states: Sequence[State]) -> Measured:
    cracked = setting.cracked
    assert cracked is not None
    lines = [_coordinates(cracked, line) for line in cracked.lines]
    tips = [TipCoordinates(tip, setting.space.axisymmetric) for tip in cracked.tips]
    if tips:
        readout = tip_readout(cracked.tips)
    elif isinstance(setting.model.crack, CrackSurfaces):
        readout = free_readout(lines, setting.model.crack.is_growing)
    else:
        readout = line_readout(lines[0], setting.model.crack.kind == "corner")
    fronts: list[FrontCoordinates] = [*tips, *lines]
    parts = zip(*(_along(setting, front, states) for front in fronts), strict=True)
    tables = [np.concatenate(part, axis=-1) for part in parts]
    k, k_sharper, j, matching, quarter_point, t_stress = (t @ readout.weights for t in tables)
    k[:, 2] *= readout.parity
    k_sharper[:, 2] *= readout.parity
    t_stress = t_stress if cracked.tips else None
    return Measured(readout, k, k_sharper, j, matching, quarter_point, t_stress)


def _coordinates(cracked: CrackedMesh, line: FrontLine) -> LineCoordinates:
    if line.plane.is_flat:
        return LineCoordinates(cracked, line)
    from femcrack.sif.bent_coordinates import BentCoordinates  # its tree is slow to import

    return BentCoordinates(cracked, line)


def _along(
    setting: Setting, front: FrontCoordinates, states: Sequence[State]
) -> tuple[Floats, ...]:
    cracked, elastic = setting.cracked, Elastic.of(setting.model)
    assert cracked is not None
    last = Auxiliary.TEARING if cracked.lines else Auxiliary.POINT_FORCE
    fields = [Auxiliary.OPENING] + ([] if cracked.one_sided else [Auxiliary.SLIDING, last])
    integrals = DomainIntegrals(setting, front, fields, states)
    faces = 2 if cracked.one_sided else 1
    # A growing front evens out any ripple in K that is finer still, so that is no error.
    is_growing = isinstance(setting.model.crack, CrackSurfaces) and setting.model.crack.is_growing

    def resolved(row: int, coarsening: float = 1.0) -> Floats:
        modes = uniform_mode(front.lengths)
        if isinstance(front, LineCoordinates):
            modes = spline_modes(front, _ELEMENTS_PER_SPAN * coarsening, odd=row == 3)
            modes = with_end_layers(modes, front)
        tables = integrals.direct[:, row], integrals.by_slope[:, row]
        return faces * modes.resolve(*tables, power=1 if row else 2)

    j = resolved(0)
    k, k_sharper = np.zeros((2, len(states), 3, *j.shape[1:]))
    t_stress = np.zeros_like(j[:, 0])
    for row, field in enumerate(fields, start=1):
        if isinstance(front, TipCoordinates) and field is Auxiliary.POINT_FORCE:
            shifts = [
                front.tip.heading @ free @ front.tip.heading for free in integrals.stress_free
            ]
            for index, strain in enumerate(resolved(row)[:, -1, 0] + shifts):
                t_stress[index] = _t_stress(setting, front, states[index], strain)
            continue
        modulus = 2 * elastic.shear if field is Auxiliary.TEARING else elastic.crack_modulus
        k_sharper[:, field.value] = modulus / 2 * resolved(row, 0.75)
        k[:, field.value] = k_sharper[:, field.value] if is_growing else modulus / 2 * resolved(row)

    matching = Matching(cracked, front, elastic.crack_modulus)
    smooth = (
        spline_modes(front, _ELEMENTS_PER_SPAN)
        if isinstance(front, LineCoordinates)
        else uniform_mode(front.lengths)
    )
    extrapolated = np.array([matching.extrapolated(state.displacement, smooth) for state in states])
    quarter_point = np.array([matching.quarter_point(state.displacement) for state in states])
    return k, k_sharper[:, :, -1], j, extrapolated, quarter_point, t_stress


def _t_stress(setting: Setting, front: TipCoordinates, state: State, strain: float) -> float:
    """The point-force integral gives the regular strain along the crack; Hooke's law gives T."""
    elastic, mesh, tip = Elastic.of(setting.model), setting.space.mesh, front.tip
    node = np.argmin(abs(mesh.points[: mesh.front_vertices] - tip.position[:2]).sum(axis=1))
    field = state.loading.temperature
    thermal = 0.0 if field is None else elastic.expansion * field.nodal(mesh)[node]
    hoop = state.displacement[node, 0] / tip.position[0] if front.axisymmetric else 0.0
    across = np.array([-tip.heading[1], tip.heading[0]])
    on_faces = sum(
        float(np.mean(load.value(mesh.points[None, [node]], across[None, None]) @ across))
        for load in state.loading.tractions
        if CRACK in load.faces
    )
    nu = elastic.poisson
    return float(
        elastic.crack_modulus * (strain - thermal + nu * (hoop - thermal))
        + nu / (1 - nu) * on_faces
    )
