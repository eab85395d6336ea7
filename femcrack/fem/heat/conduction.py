"""The discrete heat equation, M dH/dt + K Θ = heat taken in through the faces.

H = ∫ ρc dT and Θ = ∫ k dT are interpolated from the nodes, as is T⁴. So the matrices are
assembled once, whatever the properties do, and heat is conserved. Each material has its own
H, Θ and matrices, and their terms are summed.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from skfem import CellBasis

from femcrack.arrays import Floats, Ints, Mask
from femcrack.fem import forms
from femcrack.fem.bases import assembled, cell_bases, facet_bases
from femcrack.fem.elements import scalar_element
from femcrack.fem.heat.acceleration import Anderson
from femcrack.fem.heat.properties import Conductor
from femcrack.fem.solvers import DirectSolver, IllConditionedError, Solver
from femcrack.fem.space import Space
from femcrack.meshing.mesh import Mesh
from femcrack.model.heat import HeatFace, Schedule

STEFAN_BOLTZMANN = 5.670374419e-8
_MOST_ITERATIONS = 60
_STALE_AFTER = 6
"""Iterations on one factorisation."""
_FACTOR_BYTES = 1e9


class Conduction:
    """The body's own matrices, one for each material. They all have the same pattern."""

    def __init__(self, space: Space, conductors: Sequence[Conductor]) -> None:
        self.space, self.conductors = space, conductors
        self._element, mesh = scalar_element(space.mesh.dim, space.order), space.mesh
        self._cells = [mesh.of_material(number) for number in range(len(conductors))]
        self.members = np.array([mesh.nodes_of(cells) for cells in self._cells])
        """(materials, nodes)."""
        self.laplacians = [assembled(forms.conduction, self._bases(c, 2)) for c in self._cells]
        self.columns = self.laplacians[0].indices

    @cached_property
    def masses(self) -> list[sparse.csr_array]:
        return [assembled(forms.mass, self._bases(cells, 4)) for cells in self._cells]

    @cached_property
    def effusivity(self) -> float:
        """The greatest √(kρc) of any material."""
        peaks = [[each.values.max() for each in c.properties] for c in self.conductors]
        return float(np.sqrt(np.prod(peaks, axis=1).max()))

    def enthalpies(self, temperature: Floats) -> Floats:
        """(materials, nodes), as is the next. A steady problem has no rows."""
        return np.array([c.capacity.integral(temperature) for c in self.conductors if c.capacity])

    def capacities(self, temperature: Floats) -> Floats:
        return np.array([c.capacity(temperature) for c in self.conductors if c.capacity])

    def conductance(self, temperature: Floats) -> Floats:
        """The entries of K, for the first material's Θ. Those of the others have their k frozen."""
        first, entries = (
            self.conductors[0].conductivity(temperature),
            self.laplacians[0].data.copy(),
        )
        for conductor, laplacian in zip(self.conductors[1:], self.laplacians[1:], strict=True):
            ratio = conductor.conductivity(temperature) / first
            scaled = laplacian.data * (ratio[self.rows] + ratio[self.columns]) / 2
            # An even temperature must drive no heat.
            scaled[self.rows == self.columns] -= np.bincount(self.rows, scaled)
            entries += scaled
        return np.asarray(entries)

    def face_mass(self, facets: Mask) -> sparse.csr_array:
        matrix = assembled(forms.mass, facet_bases(self.space, self._element, facets, 4))
        matrix.eliminate_zeros()
        return matrix

    def factorised(self, entries: Floats) -> Solver:
        """Of a symmetric matrix with the Laplacian's pattern."""
        return self._solver.factorised(self._with_entries(entries))

    @cached_property
    def factors_kept(self) -> int:
        return max(2, int(_FACTOR_BYTES / (12 * self._solver.entries)))

    @cached_property
    def rows(self) -> Ints:
        return np.repeat(np.arange(self.space.size), np.diff(self.laplacians[0].indptr))

    @cached_property
    def _solver(self) -> DirectSolver:
        return DirectSolver(self._with_entries(self.laplacians[0].data), self.space.mesh.dim)

    def _bases(self, cells: Mask, degree: int) -> Iterator[CellBasis]:
        for basis in cell_bases(self.space, self._element, 3 + self.space.axisymmetric, degree):
            basis.dx = basis.dx * cells[basis.tind, None]
            yield basis

    def _with_entries(self, entries: Floats) -> sparse.bsr_array:
        pattern = (self.columns, self.laplacians[0].indptr)
        return sparse.bsr_array((entries[:, None, None], *pattern))


Factors = dict[tuple[int, float], Solver]


class Exchange:
    """The body under one set of face conditions. Several may share a store of `factors`."""

    def __init__(self, body: Conduction, faces: Sequence[HeatFace], factors: Factors) -> None:
        self.body, self._factors = body, factors
        mesh = body.space.mesh
        self._applied = applied = list(governing(mesh, faces))
        self.faces = [face for face, _ in applied]
        self._open = [
            (face, body.face_mass(on)) for face, on in applied if face.temperature is None
        ]
        self._held = [
            (face.temperature, np.unique(mesh.facet_nodes(on)))
            for face, on in applied
            if face.temperature is not None
        ]
        self._holders = np.zeros(body.space.size)
        for _, nodes in self._held:
            self._holders[nodes] += 1
        self.is_linear = all(
            each.is_constant for conductor in body.conductors for each in conductor.properties
        ) and not any(face.emissivity for face in self.faces)

    @cached_property
    def face_masses(self) -> list[tuple[HeatFace, sparse.csr_array]]:
        """Of the held faces too, which a solve does not need."""
        held = [(face, on) for face, on in self._applied if face.temperature is not None]
        return self._open + [(face, self.body.face_mass(on)) for face, on in held]

    def solve(
        self,
        guess: Floats,
        time: float,
        within: float,
        rate: float = 0.0,
        stored: Floats | float = 0.0,
    ) -> Floats | None:
        """T for which rate M (H(T) - stored) is the net inflow; None if iteration fails.

        `within` is the error to allow, in kelvin.
        """
        try:
            return self._iterate(guess, time, within, rate, stored)
        except IllConditionedError:
            if self.is_linear:
                raise
            return None  # the iterate is at fault, and a shorter step may mend it

    def _iterate(
        self, guess: Floats, time: float, within: float, rate: float, stored: Floats | float
    ) -> Floats | None:
        temperature, free = self._with_held(guess, time), self._holders == 0
        mixer, key = Anderson(), (id(self), rate)
        for count in range(1, _MOST_ITERATIONS + 1):
            # A steady problem starts far from its answer, so it takes Newton's full steps.
            if key not in self._factors or count % _STALE_AFTER == 0 or not rate:
                self._refactorise(key, temperature)
                mixer = Anderson()
            residual = self._inflow(temperature, time, rate, stored) * free
            change = self._factors[key](residual[:, None, None])[:, 0, 0]
            change /= self.body.conductors[0].conductivity(temperature)
            if self.is_linear or abs(change).max() <= within:
                return np.asarray(temperature + change)
            change /= max(1.0, abs(change).max() / temperature.max())
            temperature = mixer.next(temperature, temperature + change)
            if not np.isfinite(temperature).all():
                break
        return None

    def _with_held(self, guess: Floats, time: float) -> Floats:
        """Where two held faces meet, the nodes take the mean."""
        temperature = np.where(self._holders > 0, 0.0, guess)
        for schedule, nodes in self._held:
            temperature[nodes] += value_at(schedule, time) / self._holders[nodes]
        return temperature

    def _inflow(
        self, temperature: Floats, time: float, rate: float, stored: Floats | float
    ) -> Floats:
        body, total = self.body, np.zeros(len(temperature))
        for conductor, laplacian, nodes in zip(
            body.conductors, body.laplacians, body.members, strict=True
        ):
            potential = conductor.conductivity.integral(temperature)
            total += laplacian @ (potential[nodes.argmax()] - potential)
        if rate:
            for mass, gain in zip(body.masses, body.enthalpies(temperature) - stored, strict=True):
                total -= rate * (mass @ gain)
        for face, mass in self._open:
            ambient = value_at(face.ambient or 0.0, time)
            flux = value_at(face.flux or 0.0, time) + (face.film or 0) * (ambient - temperature)
            if face.emissivity:
                emitted = abs(temperature) * temperature**2 * temperature
                flux += face.emissivity * STEFAN_BOLTZMANN * (ambient**4 - emitted)
            total += mass @ flux
        return np.asarray(total)

    def _refactorise(self, key: tuple[int, float], temperature: Floats) -> None:
        """The Jacobian in Θ, with its factors shared between rows and columns for symmetry."""
        body = self.body
        rows, columns = body.rows, body.columns
        conductivity = body.conductors[0].conductivity(temperature)
        entries = body.conductance(temperature)
        for number, capacity in enumerate(body.capacities(temperature)):
            root = np.sqrt(key[1] * capacity / conductivity)
            entries += root[rows] * body.masses[number].data * root[columns]
        for face, mass in self._open:
            root = np.sqrt(film_of(face, abs(temperature)) / conductivity)
            entries += root[rows] * mass[rows, columns] * root[columns]
        held = self._holders > 0
        entries[(held[rows] | held[columns]) & (rows != columns)] = 0
        self._factors.pop(key, None)
        if len(self._factors) >= body.factors_kept:
            # The newest goes: in a cycle, the oldest is the next to be wanted.
            self._factors.popitem()
        self._factors[key] = body.factorised(entries)


def governing(mesh: Mesh, faces: Sequence[HeatFace]) -> Iterator[tuple[HeatFace, Mask]]:
    """Each entry with the facets that no later one takes from it."""
    taken = np.zeros(mesh.labels.shape, bool)
    for face in reversed(faces):
        facets = mesh.on(*face.on) & ~taken
        taken |= facets
        if facets.any():
            yield face, facets


def value_at(schedule: Schedule, time: float) -> float:
    if isinstance(schedule, tuple):
        return float(np.interp(time, *np.transpose(schedule)))
    return schedule


def film_of(face: HeatFace, temperature: Floats) -> Floats:
    """The heat lost for each kelvin that the face warms."""
    radiated = 4 * (face.emissivity or 0.0) * STEFAN_BOLTZMANN * temperature**3
    return np.asarray((face.film or 0.0) + radiated)
