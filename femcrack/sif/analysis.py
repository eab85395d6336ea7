"""K for every load of a model, on one mesh."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from femcrack.arrays import Floats, Ints
from femcrack.fem.elastic import Elastic
from femcrack.fem.elasticity import solve_elasticity, solve_many
from femcrack.fem.loading import Loading
from femcrack.fem.loads import Setting
from femcrack.fem.recovery import nodal_stress, stress_at
from femcrack.fem.space import Space
from femcrack.fem.statics import statics_of
from femcrack.fem.stress import normal_part, von_mises
from femcrack.fem.temperature import NodalTemperature, TemperatureField
from femcrack.geometry.network import CrackNetwork
from femcrack.geometry.surfaces import CrackSurfaces
from femcrack.meshing.focus import NO_FOCUS, Focus
from femcrack.meshing.lines import as_section
from femcrack.meshing.mesh import CRACK, in_space
from femcrack.meshing.parted import Parted
from femcrack.model.heat import Heat
from femcrack.model.loads import Temperature
from femcrack.model.statics import Statics
from femcrack.sif.combining import Combination
from femcrack.sif.integrals import State
from femcrack.sif.load_cases import LoadCase
from femcrack.sif.measure import measure
from femcrack.sif.result import SolvedK
from femcrack.stress.result import Fields, PartField, Uncracked

if TYPE_CHECKING:
    from femcrack.stress.sampling import Sample


class MeshAnalysis:
    def __init__(
        self,
        setting: Setting,
        load_cases: dict[str, LoadCase],
        uncracked: Uncracked | None = None,
        field: PartField | None = None,
    ) -> None:
        """`uncracked` holds the heat loads, if there are any. A part without them has a `field`."""
        assert setting.cracked is not None
        self._model, self._cracked, self.space = setting.model, setting.cracked, setting.space
        self._elastic, self._load_cases, self._uncracked = (
            Elastic.of(setting.model),
            load_cases,
            uncracked,
        )
        loadings = [loading for load_case in load_cases.values() for loading in load_case.loadings]
        self._shared = None
        if field is not None:
            from femcrack.sif.superposition import Superposition

            by_load = {name: each.loadings for name, each in load_cases.items()}
            self._shared = Superposition(setting, by_load, field)
            solved = self._shared.near_crack
        elif uncracked is None:
            solved = solve_elasticity(setting, loadings)
        else:
            skinned = any(isinstance(each.temperature, NodalTemperature) for each in loadings)
            solved = solve_many(setting, loadings, skinned)
        self._displacements = solved.best if self._shared is None else self._shared.added
        self._solved = solved
        variants = [solved.best, solved.lower] + ([self._shared.rezoned] if self._shared else [])
        states = [
            State(variant[..., index], loading)
            for variant in variants
            for index, loading in enumerate(loadings)
        ]
        measured = measure(setting, states)
        ends = np.cumsum([len(load_case.loadings) for load_case in load_cases.values()])[:-1]
        self._combinations = {
            name: Combination(
                measured,
                load_case,
                own,
                len(loadings),
                self.space,
                self._elastic,
                self._least_k(load_case),
            )
            for (name, load_case), own in zip(
                load_cases.items(), np.split(np.arange(len(loadings)), ends), strict=True
            )
        }
        self.front = measured.readout.front
        found = self._with_bulk_stress({n: c.result() for n, c in self._combinations.items()})
        own = max(
            each.error(of_mesh=True) * self._urgency(name)
            for name, each in self._combinations.items()
        )
        self.mesh_error = math.hypot(own, self._shape_error)
        """The part of the error that a finer cracked mesh would reduce."""
        self.loads = {name: self._completed(name, result) for name, result in found.items()}

    @property
    def error(self) -> float:
        return max(result.error_estimate for result in self.loads.values())

    def degree_errors(self) -> list[tuple[float, float]]:
        """For each load: what the cells' size adds to its error, and all the rest."""
        pairs = []
        for name, each in self._combinations.items():
            degree, whole = each.degree_error(), self.loads[name].error_estimate
            urgency = self._urgency(name)
            pairs.append((urgency * degree, urgency * math.sqrt(max(whole**2 - degree**2, 0))))
        return pairs

    def share_of_front_past(self, error: float) -> float:
        along = [each.error_along() * self._urgency(n) for n, each in self._combinations.items()]
        return float(np.mean(np.max(along, axis=0)[~self.front.surface_zone] > error))

    def finer_cells(self, target: float) -> Focus:
        """For a 3D mesh on which the error would meet the target."""
        from femcrack.sif.refining import finer_cells

        focus, change = NO_FOCUS, self._solved.best - self._solved.padded_lower
        for name, each in self._combinations.items():
            others = self.loads[name].error_estimate ** 2 - each.error(of_mesh=True) ** 2
            allowed = math.sqrt(max(target**2 - others, target**2 / 4))
            own = change[..., each.states] @ self._weights(name)
            errors = each.error_along() * self._urgency(name)
            focus += finer_cells(self._cracked, self.space, self.front, own, errors, allowed)
        return focus

    def _urgency(self, name: str) -> float:
        return self._shared.urgency(name) if self._shared else 1.0

    def fields(self) -> Fields:
        """For a load that varies in time, at the instant of the greatest K."""
        mesh, parted = self.space.mesh, Parted.of(self.space.mesh)
        points, sides = mesh.points[parted.nodes], parted.materials
        fields = Fields(
            points=in_space(points),
            cells=parted.right_handed_cells(),
            crack_facets=mesh.facet_nodes(mesh.on(CRACK)),
            mirrors=tuple((mirror.axis, float(mirror.offset)) for mirror in self._cracked.mirrors),
            displacement={},
            stress={},
            temperature={},
            materials=mesh.materials,
        )
        for name, load in self._model.loads.items():
            state, cycle = self._state(name), self._load_cases[name].uncracked
            heat = state.loading.temperature
            displacement = in_space(state.displacement[parted.nodes])
            stress = nodal_stress(self.space, self._elastic, state.displacement, self._own(heat))
            rise = None if heat is None else heat.nodal(mesh)[parted.nodes]
            if self._shared is not None:
                moved, stressed = self._shared.uncracked(name, self._weights(name), points, sides)
                displacement, stress = displacement + moved, stress + stressed
            stress = stress + self._imported_stress(name, points)
            if cycle is not None:
                sample, weights = self._sample(points, sides), cycle.weights[[self._instant(name)]]
                displacement += sample.vector(np.tensordot(weights, cycle.displacement, 1))[0]
                stress = stress + sample.stress(np.tensordot(weights, cycle.stress, 1))[0]
                temperature = sample.scalar(weights @ cycle.temperature)[0] + cycle.stress_free
                fields.temperature[name] = temperature
            elif rise is not None and isinstance(load, Temperature | Heat):
                fields.temperature[name] = rise + load.stress_free
            fields.displacement[name], fields.stress[name] = displacement, stress
        return fields

    def statics(self) -> Statics | None:
        """A rotating load is taken at the start of its turn."""
        if self._shared is not None:
            return self._shared.statics()
        setting = Setting(self._model, self.space, self._cracked.mirrors, self._cracked)
        solved = {
            name: (case.loadings[0], self._displacements[..., self._combinations[name].states[0]])
            for name, case in self._load_cases.items()
        }
        return statics_of(setting, solved)

    def _instant(self, name: str) -> int:
        return self._combinations[name].instant

    def _weights(self, name: str) -> Floats:
        return np.asarray(self._load_cases[name].weights[self._instant(name)])

    def _imported_stress(self, name: str, points: Floats) -> Floats:
        """That to which the crack's own adds, at the instant of the greatest K."""
        if (load := self._model.imported_loads.get(name)) is None:
            return np.zeros((len(points), 6))
        from femcrack.fem.imported import field_in

        return np.asarray(
            field_in(load, self.space.mesh).at_instant(self._instant(name)).near(points)[0]
        )

    def _own(self, temperature: TemperatureField | None) -> TemperatureField | None:
        """A shared field's stress has the temperature's part already."""
        return temperature if self._shared is None else None

    @property
    def _shape_error(self) -> float:
        """From where the cells depart from a part's faces, and no shared field stands for them."""
        if self._cracked.dents is None:
            return 0.0
        places, effects = self._cracked.dents
        zone = self._shared and self._shared.zone
        return float((effects * (zone.weight(zone.gaps(places)) if zone else 1)).sum())

    def _state(self, name: str) -> State:
        """At the instant of the greatest K. Of its loading, only the temperature is kept."""
        load_case, mesh = self._load_cases[name], self.space.mesh
        weights, first = self._weights(name), load_case.loadings[0]
        temperature = first.temperature
        if isinstance(temperature, NodalTemperature):
            rises = [
                each.temperature.nodal(mesh) for each in load_case.loadings if each.temperature
            ]
            temperature = NodalTemperature(weights @ rises)
        displacement = self._displacements[..., self._combinations[name].states] @ weights
        return State(displacement, Loading(first.key, temperature=temperature))

    def _sample(self, points: Floats, materials: Ints | None = None) -> "Sample":
        from femcrack.stress.sampling import Sample

        assert self._uncracked is not None
        return Sample(self._uncracked.fields, points, materials)

    def _completed(self, name: str, result: SolvedK) -> SolvedK:
        far = 0.0 if self._shared is None else self._shared.error(name)
        error = math.hypot(
            result.error_estimate, self._shape_error, far, self._load_cases[name].heat_error
        )
        return self._with_uncracked(name, replace(result, error_estimate=error))

    def _with_uncracked(self, name: str, result: SolvedK) -> SolvedK:
        """Where only the crack's faces were loaded, add the uncracked T-stress."""
        cycle, t_stress = self._load_cases[name].uncracked, result.t_stress
        if cycle is None or t_stress is None:
            return result
        stress = self._sample(self.front.position).stress(cycle.stress)
        along = cycle.weights @ normal_part(stress, self._cracked.plane.axes[1])
        peaks = self._combinations[name].k1.argmax(axis=0)
        return replace(result, t_stress=t_stress + along[peaks, np.arange(len(peaks))])

    def _least_k(self, load_case: LoadCase) -> float:
        stress = load_case.stress
        if stress is None:
            stress = _characteristic_stress(load_case.loadings[0], self.space, self._elastic)
        # A free expansion is exact in no cell with quarter points, and in 3D its noise is dear.
        expands = self.space.mesh.dim == 3 and load_case.loadings[0].temperature is not None
        return (1e-2 if expands else 3e-3) * stress * math.sqrt(math.pi * self._model.size[0])

    def _with_bulk_stress(self, results: dict[str, SolvedK]) -> dict[str, SolvedK]:
        """With the stress at the centres of cells of its material, away from singularities."""
        model, mesh = self._model, self.space.mesh
        heat = self._uncracked.heat if self._uncracked else {}
        found = {
            name: replace(results[name], bulk_stress=heat[name].greatest_von_mises) for name in heat
        }
        held = mesh.facet_nodes(mesh.on(*model.supported_faces))
        centres = in_space(mesh.points[mesh.corners].mean(axis=1))
        away = np.linalg.norm(centres - self._cracked.plane.origin, axis=1) > 2.5 * max(model.size)
        away |= abs(self._cracked.plane.height(centres)) > model.size[0]
        if isinstance(model.crack, CrackSurfaces):
            from scipy.spatial import KDTree

            faces = mesh.points[np.unique(mesh.facet_nodes(mesh.on(CRACK)))]
            away = KDTree(faces).query(centres)[0] > max(model.size)
        if isinstance(model.crack, CrackNetwork):
            cracks, flat = as_section(model.crack), centres @ [1, 1j, 0]
            gaps = (abs(cracks.feet(part) - part[:, None]) for part in np.array_split(flat, 20))
            reaches = model.crack.reaches[cracks.curves]
            away = np.concatenate([(each > reaches).all(axis=1) for each in gaps])
        cells = np.flatnonzero(away & mesh.of_material(0) & ~np.isin(mesh.cells, held).any(axis=1))
        states = {name: self._state(name) for name in results if name not in heat}
        if not (len(cells) and states):
            return results | found
        points = self.space.at(cells, np.full((1, mesh.dim + 1), 1 / (mesh.dim + 1)))
        stresses = np.array(
            [
                stress_at(
                    points, self._elastic, each.displacement, self._own(each.loading.temperature)
                )
                for each in states.values()
            ]
        ).reshape(len(states), -1, 6)
        x, own = points.x.reshape(len(cells), -1), np.zeros(len(cells), int)
        stresses += [self._imported_stress(name, x) for name in states]
        if self._shared is not None:
            stresses += [
                self._shared.uncracked(name, self._weights(name), x, own)[1] for name in states
            ]
        peaks = von_mises(stresses).max(axis=1)
        mixes = np.random.default_rng(0).normal(size=(8 * len(states) - 8, len(states)))
        mixes = np.vstack([np.eye(len(states)), mixes / np.maximum(peaks, 1e-30)])
        places = np.unique([von_mises(np.tensordot(mix, stresses, 1)).argmax() for mix in mixes])
        for name, stress, peak in zip(states, stresses, peaks.tolist(), strict=True):
            found[name] = replace(results[name], bulk_stress=peak, bulk_samples=stress[places])
        return results | found


def _characteristic_stress(loading: Loading, space: Space, elastic: Elastic) -> float:
    stresses = [
        abs(traction.at(points)).max()
        for traction in loading.tractions
        if traction.patch is None  # its stress is far above any that the crack feels
        for points in space.on_facets(traction.facets(space), 1)
    ]
    if loading.temperature is not None:
        rise = abs(loading.temperature.nodal(space.mesh)).max()
        stresses.append(elastic.crack_modulus * abs(elastic.expansion) * rise)
    if loading.body_force is not None:
        density = abs(loading.body_force(space.mesh.points)).max()
        stresses.append(density * np.ptp(space.mesh.points, axis=0).min())
    return float(max(stresses, default=0.0))
