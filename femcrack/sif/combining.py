"""From what was measured for each loading to one load's result, through its cycle."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.fem.elastic import Elastic
from femcrack.fem.space import Space
from femcrack.sif.estimate import error_terms, estimate_error
from femcrack.sif.load_cases import LoadCase
from femcrack.sif.measure import Measured
from femcrack.sif.result import KHistory, SolvedK
from femcrack.stress.extremes import scale_of


@dataclass(frozen=True)
class Combination:
    measured: Measured
    load_case: LoadCase
    states: Ints
    """Those of this load's loadings."""
    loading_count: int
    """So many states on come those of a degree lower; then, on a part, those of another zone."""
    space: Space
    elastic: Elastic
    negligible_k: float

    @property
    def k1(self) -> Floats:
        """(instants, columns)."""
        return np.asarray(self.load_case.weights @ self.measured.k[self.states, 0, -1])

    @property
    def instant(self) -> int:
        """That of the greatest K on the front."""
        return int(self.k1[:, self.measured.readout.counted].max(axis=1).argmax())

    def result(self) -> SolvedK:
        measured, load_case, k1 = self.measured, self.load_case, self.k1
        readout, peaks = measured.readout, k1.argmax(axis=0)
        shown = slice(readout.count)

        def at_peaks(table: Floats) -> Floats:
            return self._at(peaks, table[self.states])[..., shown]

        k = at_peaks(measured.k)
        if len(self.states) == 1:
            j = measured.j[self.states[0], :, shown] * load_case.weights[peaks[shown], 0] ** 2
        else:
            # J is not linear in the load, so it comes from the K's.
            j = (k[0] ** 2 + k[1] ** 2) / self.elastic.crack_modulus
            j += k[2] ** 2 / (2 * self.elastic.shear)
        history = None
        if load_case.time is not None:
            least = -readout.growth(-k1).max(axis=0)
            shear = load_case.weights @ measured.k[self.states, 1:, -1, shown].swapaxes(0, 1)
            history = KHistory(load_case.time, k1[:, shown], least, load_case.time_unit, shear)
        return SolvedK(
            k1=k[0, -1] + 0.0,
            k2=k[1, -1] + 0.0,
            k3=k[2, -1] + 0.0,
            j=j[-1],
            k1_matching=at_peaks(measured.matching),
            k1_quarter_point=at_peaks(measured.quarter_point),
            k_by_domain=np.sqrt(self.elastic.crack_modulus * np.maximum(j, 0)),
            t_stress=None if measured.t_stress is None else at_peaks(measured.t_stress),
            error_estimate=self.error(),
            growth_k=readout.growth(k1).max(axis=0),
            history=history,
            tracked=k1[:, readout.tracked],
            negligible_k=self.negligible_k,
        )

    def _at(self, instants: Ints, table: Floats) -> Floats:
        """From (loadings, ..., columns) to each column's value at its own instant."""
        return np.asarray(np.einsum("cs,s...c->...c", self.load_case.weights[instants], table))

    def error(self, of_mesh: bool = False) -> float:
        """The worse of those in the greatest K and in the least; or the mesh's part of that."""
        k, counted, errors = self.measured.k[self.states], self.measured.readout.counted, []
        for instants, floor, terms in self._error_terms():
            error = estimate_error(terms, self.space.mesh.dim)
            left_out, lost_k = self.load_case.left_out, self.load_case.lost_k
            if left_out is not None and lost_k is not None and floor and not of_mesh:
                # For its size, what was left out gives about the K of the last shape kept.
                gain = abs(k[-1, :, -1][:, counted]).max()
                missed = np.maximum(gain * left_out, lost_k)[instants[counted]].max()
                greatest = abs(self._at(instants, k)[:, -1]).max()
                error = float(np.hypot(error, missed / max(floor, greatest)))
            errors.append(error)
        return max(errors)

    def degree_error(self) -> float:
        """The part of the mesh's that the cells' size causes, and not the modes or the domain."""
        dim = self.space.mesh.dim
        return max(estimate_error(terms[:1], dim) for _, _, terms in self._error_terms())

    def error_along(self) -> Floats:
        """The mesh's, at each reported point."""
        along = [np.linalg.norm(terms, axis=0) for _, _, terms in self._error_terms()]
        return np.asarray(np.max(along, axis=0)[: self.measured.readout.count])

    def _error_terms(self) -> Iterator[tuple[Ints, float, Floats]]:
        """For the greatest K, then the least: its instants, the floor of its scale, the terms."""
        measured, states, k1 = self.measured, self.states, self.k1
        counted, dim, order = measured.readout.counted, self.space.mesh.dim, self.space.order
        by_variant = measured.k.reshape(-1, self.loading_count, *measured.k.shape[1:])
        lower, *rezoned = by_variant[1:, :, :, -1][:, states]
        tables = (measured.k[states], lower, measured.k_sharper[states], *rezoned)
        scales = scale_of(k1[:, counted].max(axis=0), k1[:, counted].min(axis=0))
        for instants, scale in zip((k1.argmax(axis=0), k1.argmin(axis=0)), scales, strict=True):
            floor = max(self.negligible_k, scale * (len(k1) > 1))
            k, k_lower, *k_others = (self._at(instants, table) for table in tables)
            yield instants, floor, error_terms(k, k_lower, k_others, counted, dim, order, floor)
