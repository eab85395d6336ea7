"""The domain forms of J (Shih, Moran and Nakamura 1986) and of the interaction integral
(Gosz and Moran 2002), with the curvature, thermal, body-force and surface terms.

Each is ∫ (flux · ∇q + source q) dV - ∫ flux · n q dS, where q is the virtual advance of the front.
Tensors are (3, 3, points) in the front's axes. Axial symmetry is a front of curvature 1/r.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from femcrack.arrays import Floats, Mask
from femcrack.errors import CrackReachesInterface
from femcrack.fem.elastic import Elastic
from femcrack.fem.elasticity import displacement_gradient
from femcrack.fem.loading import CRACK_FACE_RULE, Loading, Traction
from femcrack.fem.loads import Setting
from femcrack.fem.space import Points
from femcrack.fem.threads import overlapped
from femcrack.geometry.cad import point_text
from femcrack.meshing.mesh import CRACK, in_space, mirror_group
from femcrack.sif.auxiliary import Auxiliary, auxiliary_gradient, auxiliary_swing
from femcrack.sif.coordinates import FrontCoordinates, LineCoordinates, Local, TipCoordinates

DOMAINS = (0.55, 0.75, 0.95)
"""Radii, over the room that the front has."""
_AT_FRONT = 0.002


@dataclass(frozen=True)
class State:
    """A displacement (functions, dim) and the load that caused it."""

    displacement: Floats
    loading: Loading


@dataclass(frozen=True)
class _Patch:
    """The points of a batch that lie in the largest domain."""

    points: Points
    inside: Mask
    local: Local
    auxiliary: list[tuple[Floats, Floats]]
    """Gradients and stresses."""
    swings: list[tuple[Floats, Floats]]
    """Their rates of change with the angle round the front, if the crack has turned."""

    def pick(self, values: Floats) -> Floats:
        return np.moveaxis(values.reshape(-1, *values.shape[2:])[self.inside], 0, -1)

    def vector(self, values: Floats) -> Floats:
        return np.asarray(np.einsum("ijp,jp->ip", self.local.axes, self.pick(in_space(values))))

    def tensor(self, values: Floats) -> Floats:
        half = np.einsum("ijp,jkp->ikp", self.local.axes, np.ascontiguousarray(self.pick(values)))
        return np.asarray(np.einsum("ikp,lkp->ilp", half, self.local.axes))


class DomainIntegrals:
    """After construction, for an advance B(angle) the integrals are `direct @ B + by_slope @ B'`.

    Both are (states, J and then each auxiliary field, domains, stations).
    """

    def __init__(
        self,
        setting: Setting,
        front: FrontCoordinates,
        fields: Sequence[Auxiliary],
        states: Sequence[State],
    ) -> None:
        self._setting, self._front, self._fields, self._states = setting, front, fields, states
        self._elastic = Elastic.of(setting.model)
        shape = (len(states), 1 + len(fields), len(DOMAINS), len(front.stations))
        self._tables = np.zeros((2, *shape))
        self.direct, self.by_slope = self._tables
        near, rule = self._near_cells()
        self.stress_free = [self._stress_free_gradient(state) for state in states]
        for part in overlapped(self._over_cells, setting.space.in_cells(rule, near)):
            self._tables += part
        self._add_surfaces(near)
        if isinstance(front, TipCoordinates) and Auxiliary.POINT_FORCE in fields:
            self._add_tip(front, 1 + fields.index(Auxiliary.POINT_FORCE))

    def _near_cells(self) -> tuple[Mask, Floats]:
        mesh = self._setting.space.mesh
        nodes = self._front.locate(mesh.points)
        corners = mesh.points[mesh.corners]
        size = np.linalg.norm(np.ptp(corners, axis=1), axis=1)
        gap = (nodes.distance - DOMAINS[-1] * nodes.room)[mesh.cells].min(axis=1)
        relative = size / nodes.room[mesh.cells].min(axis=1)
        # In 2D, many points are needed only at the tip and where a domain's weight ends.
        is_smooth = (nodes.distance < DOMAINS[0] * nodes.room)[mesh.cells].all(axis=1)
        rule = np.where(is_smooth & (mesh.cells[:, 0] >= mesh.front_vertices), 5, 8)
        if mesh.dim == 3:
            # The auxiliary fields vary on the scale of the distance from the front.
            distance = nodes.distance[mesh.cells].min(axis=1) + 1e-9 * size
            rule = 2 + np.searchsorted([0.35, 0.7], np.maximum(relative, 0.3 * size / distance))
            rule = np.maximum(rule, self._setting.space.order) + (relative >= 0.9)
        for state in self._states:
            if state.loading.temperature is not None:
                rule = np.where(
                    state.loading.temperature.rough_cells(mesh), 8 * (4 - mesh.dim), rule
                )
        return gap < 0.1 * size, rule

    def _stress_free_gradient(self, state: State) -> Floats:
        """The front's own rotation and free expansion. They add nothing but quadrature error."""
        space, elastic = self._setting.space, self._elastic
        mesh, dim = space.mesh, space.mesh.dim
        touching = np.flatnonzero(mesh.cells[:, 0] < mesh.front_vertices)
        points = space.at(touching, np.full((1, dim + 1), 1 / (dim + 1)))
        mean = displacement_gradient(points, state.displacement).mean(axis=(0, 1))
        gradient = (mean - mean.T) / 2 * (not space.axisymmetric)
        for mirror in self._setting.mirrors:
            gradient[mirror.axis] = gradient[:, mirror.axis] = 0
        if state.loading.temperature is not None:
            strain = elastic.expansion * state.loading.temperature.value(points).mean()
            solid = dim == 3 or space.axisymmetric
            gradient += strain * (
                np.eye(3) if solid else (1 + elastic.poisson) * np.diag([1, 1, 0])
            )
        return np.asarray(gradient)

    def _patches(self, batches: Iterable[Points], on_crack: bool = False) -> Iterator[_Patch]:
        for points in batches:
            local = self._front.locate(points.x.reshape(-1, points.x.shape[2]))
            inside = local.distance < DOMAINS[-1] * local.room
            if not inside.any():
                continue
            _check_one_material(points, inside)
            patch = _Patch(points, inside, local[inside], [], [])
            sign: Floats | float = 1.0
            if local.bending is not None:
                across = patch.local.across - on_crack * patch.local.above
                patch = replace(patch, local=replace(patch.local, across=across))
                sign = _past_the_cut(
                    patch, local, self._normals(points, True) if on_crack else None
                )
            elif on_crack:
                assert points.normal is not None
                # Only the normal tells the two faces apart.
                across = -1e-12 * patch.local.distance * patch.vector(points.normal)[1]
                patch = replace(patch, local=replace(patch.local, across=across))
            for field in self._fields:
                ahead, across = patch.local.ahead, patch.local.across
                gradient = sign * auxiliary_gradient(field, ahead, across, self._elastic)
                patch.auxiliary.append((gradient, self._elastic.stress(gradient)))
                if local.bending is not None and points.normal is None:
                    swing = sign * auxiliary_swing(field, ahead, across, self._elastic)
                    patch.swings.append((swing, self._elastic.stress(swing)))
            yield patch

    def _solution(self, patch: _Patch, index: int) -> tuple[Floats, Floats, Floats]:
        """The displacement gradient less its stress-free part, the stress, and the energy."""
        state, elastic = self._states[index], self._elastic
        field = state.loading.temperature
        rise = 0.0 if field is None else patch.pick(field.value(patch.points))
        gradient = patch.tensor(displacement_gradient(patch.points, state.displacement))
        stress = elastic.stress(gradient, rise)
        energy = (_contract(stress, gradient) - elastic.expansion * rise * np.trace(stress)) / 2
        axes = patch.local.axes
        # On a flat crack, only the columns along axes 1 and 3 are used.
        for column in (0, 2) if patch.local.bending is None else (0, 1, 2):
            gradient[:, column] -= np.einsum(
                "ijp,jp->ip", axes, self.stress_free[index] @ axes[column]
            )
        return gradient, stress, energy

    def _over_cells(self, points: Points) -> Floats | float:
        return sum(map(self._over_volume, self._patches([points])), 0.0)

    def _over_volume(self, patch: _Patch) -> Floats:
        bend, rows = patch.local.curvature, []
        for index, state in enumerate(self._states):
            u, s, energy = self._solution(patch, index)
            force, heating = np.zeros((3, 1)), 0.0
            if state.loading.body_force is not None:
                force = patch.vector(state.loading.body_force(patch.points.x))
            if state.loading.temperature is not None:
                slope = patch.vector(state.loading.temperature.gradient(patch.points))[0]
                heating = self._elastic.expansion * slope
            flux = _times(s, u[:, 0])
            flux[0] -= energy
            source = (
                bend * (_dot(s[2], u[:, 2]) - energy) + heating * np.trace(s) - _dot(force, u[:, 0])
            )
            if patch.local.bending is not None:
                source = source + patch.local.bending[1] * _dot(s[2], u[:, 1])
            rows.append([*flux, source])
            for number, (h, a) in enumerate(patch.auxiliary):
                mutual = _contract(s, h)
                flux = _times(s, h[:, 0]) + _times(a, u[:, 0])
                flux[0] -= mutual
                # On a curved front a plane field is neither compatible nor in equilibrium.
                incompatible = s[2, 2] * h[0, 0] - s[0, 2] * h[2, 0]
                unbalanced = _dot(np.array([a[0, 0] - a[2, 2], a[1, 0], 2 * a[0, 2]]), u[:, 0])
                source = bend * (_dot(a[2], u[:, 2]) - mutual + incompatible + unbalanced)
                if patch.swings:
                    source = source + _out_of_plane(patch, number, u, s)
                rows.append([*flux, source + heating * np.trace(a) - _dot(force, h[:, 0])])
        return self._collected(patch, np.array(rows))

    def _add_surfaces(self, near: Mask) -> None:
        setting, space = self._setting, self._setting.space
        mesh = space.mesh
        # By symmetry a mirror adds nothing, to the modes that it leaves.
        mirrors = mesh.on(*(mirror_group(mirror.axis) for mirror in setting.mirrors))
        held = mesh.on(*setting.model.supported_faces)
        crack = mesh.on(CRACK)
        outer = (mesh.labels >= 0) & ~mirrors & ~crack & near[:, None]
        surfaces = [(outer & ~held, False, False), (outer & held, True, False)]
        if isinstance(self._front, LineCoordinates) and not self._front.line.plane.is_flat:
            # The advance is not tangent to curved faces, and the fields leave a traction on them.
            surfaces.append((crack & near[:, None], False, True))
        for facets, reacts, on_crack in surfaces:
            for patch in self._patches(space.on_facets(facets, 4 if on_crack else 6), on_crack):
                normal, rows = patch.vector(self._normals(patch.points, on_crack)), []
                for index in range(len(self._states)):
                    u, s, energy = self._solution(patch, index)
                    traction = _times(s, normal) * reacts
                    rows.append(energy * normal[0] - _dot(traction, u[:, 0]))
                    for h, a in patch.auxiliary:
                        work = _dot(traction, h[:, 0]) + _dot(_times(a, normal), u[:, 0])
                        rows.append(_contract(s, h) * normal[0] - work)
                # On the crack the true terms are bounded, but at the front the cells' are not.
                is_sound = patch.local.distance > _AT_FRONT * on_crack * patch.local.room
                self._tables += self._collected(patch, np.array(rows)[:, None] * is_sound)
        # Tractions on the same faces share their points, and the auxiliary fields there.
        alike: dict[object, list[tuple[int, Traction]]] = {}
        for index, state in enumerate(self._states):
            for load in state.loading.tractions:
                alike.setdefault((load.faces, load.rough, load.patch), []).append((index, load))
        touching = mesh.cells[:, 0] < mesh.front_vertices
        for loads in alike.values():
            # On a held face, the reaction above already includes any load.
            regions = [
                (facets & loaded, count, on_crack)
                for loaded, rule in loads[0][1].rules(space, CRACK_FACE_RULE)
                for facets, count, on_crack in (
                    (outer & ~held, rule, False),
                    (crack & (near & ~touching)[:, None], rule, True),
                    (crack & touching[:, None], CRACK_FACE_RULE, True),
                )
            ]
            for facets, count, on_crack in regions:
                batches = space.on_facets(facets, count, True)
                for patch in self._patches(batches, on_crack):
                    for index, load in loads:
                        traction = patch.vector(load.at(patch.points))
                        gradients = [
                            self._solution(patch, index)[0],
                            *(h for h, _ in patch.auxiliary),
                        ]
                        rows = [-_dot(traction, gradient[:, 0]) for gradient in gradients]
                        part = self._collected(patch, np.array(rows)[:, None])
                        self._tables[:, index] += part[:, 0]

    def _normals(self, points: Points, on_crack: bool) -> Floats:
        """A quarter-point facet on a curved crack curls up at the front, so its own will not do."""
        assert points.normal is not None
        if not on_crack:
            return points.normal
        assert isinstance(self._front, LineCoordinates)
        plane = self._front.line.plane
        normals = plane.normal_at(plane.flatten(points.x))
        sides = np.sign(np.einsum("fpi,fpi,fp->f", normals, points.normal, points.weight))
        return np.asarray(normals * sides[:, None, None])

    def _add_tip(self, front: TipCoordinates, row: int) -> None:
        """A point force's displacement jumps across the crack, by (1 - 2ν)/2μ even at the tip.

        So the stress on loaded faces does work on it, however small the contour.
        """
        jump = (1 - 2 * self._elastic.poisson) / (2 * self._elastic.shear)
        tip, across = front.tip.position[None, None, :2], np.cross([0, 0, 1], front.tip.heading)[:2]
        for index, state in enumerate(self._states):
            for load in (each for each in state.loading.tractions if CRACK in each.faces):
                stress = float(np.mean(load.value(tip, across[None, None]) @ across))
                self.direct[index, row, :, 0] += front.lengths[0] * jump * stress

    def _collected(self, patch: _Patch, rows: Floats) -> Floats:
        """`rows` is (states x integrals, the three fluxes and the source or that alone, points)."""
        local, stations = patch.local, self._front.stations
        place = (local.angle - stations[0]) / (stations[1] - stations[0])
        # Past the front's ends the advance stays as it is there.
        moving = (place > 0) & (place < len(stations) - 1)
        place = np.clip(place, 0, len(stations) - 1 - 1e-9)
        before, share = np.divmod(place, 1)
        weight = patch.pick(patch.points.weight)
        entries = (np.column_stack([1 - share, share]) * weight[:, None]).ravel()
        targets = (before.astype(int)[:, None] + [0, 1]).ravel()
        starts = np.arange(0, len(entries) + 1, 2)
        spread = sparse.csr_array((entries, targets, starts), (len(weight), len(stations)))
        tables = np.zeros((2, len(rows), len(DOMAINS), len(stations)))
        if rows.shape[1] > 1:
            lean = -(local.distance**2) * local.room_slope / local.room
            outward = rows[:, 0] * local.ahead + rows[:, 1] * local.across + rows[:, 2] * lean
        for index, fraction in enumerate(DOMAINS):
            radius = fraction * local.room
            margin = np.maximum(1 - (local.distance / radius) ** 2, 0)
            density = rows[:, -1] * margin**3
            if rows.shape[1] > 1:
                density -= outward * (6 * (margin / radius) ** 2)
                along = rows[:, 2] * (margin**3 * local.turn * moving)
                tables[1, :, index] = along @ spread
            tables[0, :, index] = density @ spread
        return tables.reshape(2, -1, *self.direct.shape[1:])


def _past_the_cut(patch: _Patch, whole: Local, face_normals: Floats | None) -> Floats:
    """-1 where the angle round the front passes ±π before it meets a curved crack, or else 1.

    The tip fields change sign in a whole turn. A cell lies all on one side of the crack.
    """
    points, local = patch.points, patch.local
    if face_normals is not None:
        is_above = patch.vector(face_normals)[1] < 0
    else:
        means = whole.above.reshape(points.weight.shape).mean(axis=1, keepdims=True)
        is_above = patch.pick(np.broadcast_to(means, points.weight.shape)) > 0
    return np.where((local.ahead < 0) & (is_above == np.signbit(local.across)), -1.0, 1.0)


def _out_of_plane(patch: _Patch, field: int, u: Floats, s: Floats) -> Floats:
    """What the source gains where the axes also tip out of the surface, and twist."""
    assert patch.local.bending is not None
    (tip, twist, _), (h, a) = patch.local.bending, patch.auxiliary[field]
    zero = np.zeros(len(tip))
    spin = np.array([[zero, twist, zero], [-twist, zero, tip], [zero, -tip, zero]])
    h_rate, a_rate = (
        np.einsum("ikp,kjp->ijp", each, spin)
        - np.einsum("ikp,kjp->ijp", spin, each)
        - twist * swing
        for each, swing in zip((h, a), patch.swings[field], strict=True)
    )
    turned = twist * (_dot(s[2], h[:, 1]) + _dot(a[2], u[:, 1]))
    return np.asarray(turned + _dot(s[2], h_rate[:, 0]) + _dot(a_rate[2], u[:, 0]))


def _check_one_material(points: Points, inside: Mask) -> None:
    """The domains were sized by the true interface, which the cells only follow."""
    materials, by_cell = points.space.mesh.materials, inside.reshape(points.weight.shape)
    if materials is not None and (astray := by_cell & (materials[points.cells, None] > 0)).any():
        raise CrackReachesInterface(
            f"the integrals for K reach another material near {point_text(points.x[astray][0])}. "
            "Reduce crack.depth or crack.half_length, or move the crack"
        )


def _dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[0] * second[0] + first[1] * second[1] + first[2] * second[2])


def _times(tensor: Floats, vector: Floats) -> Floats:
    return np.asarray(np.einsum("ijp,jp->ip", tensor, vector))


def _contract(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("ijp,ijp->p", first, second))
