"""The surface of a body without its crack: its edges, and where the stress has no limit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.geometry.body import Mirror
from femcrack.meshing.mesh import Mesh, mirror_group
from femcrack.meshing.surface import Surface, distance_to_edges, wall_of
from femcrack.model import Model
from femcrack.model.loads import Force, Moment, Torque
from femcrack.model.model import patch_of
from femcrack.stress.imported.on_mesh import gripped_facets
from femcrack.stress.notches import Notches

_REACH = 0.25
"""Of a singular zone, over the wall's thickness."""


@dataclass(frozen=True)
class Zones:
    """Of a body without its crack. Masks run over the nodes."""

    model: Model
    mesh: Mesh
    mirrors: tuple[Mirror, ...]

    @cached_property
    def wall(self) -> float:
        return wall_of(self.mesh)

    @cached_property
    def surface(self) -> Surface:
        cut = self.mesh.on(*(mirror_group(mirror.axis) for mirror in self.mirrors))
        return Surface(self.mesh, (self.mesh.labels >= 0) & ~cut)

    @cached_property
    def notches(self) -> Notches:
        return Notches(self.surface)

    @cached_property
    def on_surface(self) -> Mask:
        return np.asarray(self.surface.normals.any(axis=1))

    @cached_property
    def outward(self) -> Floats:
        """The whole body's normal: between those of two faces on an edge, and zero inside."""
        outward = self.surface.normals.copy()
        for mirror, on in zip(self.mirrors, self.on_mirrors, strict=True):
            outward[on, mirror.axis] = 0
        return np.asarray(outward / np.maximum(np.linalg.norm(outward, axis=1)[:, None], 1e-30))

    @cached_property
    def on_mirrors(self) -> list[Mask]:
        return [self.nodes_on(mirror_group(mirror.axis)) for mirror in self.mirrors]

    def nodes_on(self, *faces: str) -> Mask:
        mask = np.zeros(len(self.mesh.points), bool)
        mask[self.mesh.facet_nodes(self.mesh.on(*faces))] = True
        return mask

    @cached_property
    def sound(self) -> Ints:
        """The nodes of the crack's material at which the stress has a limit, or else them all."""
        own, singular = self.in_crack_material, self.at_supports | self.at_corners
        if self.interface is not None:
            mesh, middles = self.mesh, self.interface.nodes[:, 3:]
            edges = np.intersect1d(middles, self.surface.nodes)
            singular |= distance_to_edges(mesh, edges, mesh.points) < _REACH * self.wall
        return np.flatnonzero(own & ~singular if (own & ~singular).any() else own)

    @cached_property
    def resolved(self) -> Mask:
        """Where the cells are small beside the hollow and the wall."""
        return self.notches.cell_size < 0.6 * np.minimum(self.notches.radius, self.wall / 2)

    @cached_property
    def in_crack_material(self) -> Mask:
        return self.mesh.nodes_of(self.mesh.of_material(0))

    @cached_property
    def interface(self) -> Surface | None:
        """Between the crack's material and the others."""
        facets = self.mesh.interfaces & self.mesh.of_material(0)[:, None]
        return Surface(self.mesh, facets) if facets.any() else None

    @cached_property
    def interface_distance(self) -> Floats:
        if self.interface is None:
            return np.full(len(self.mesh.points), np.inf)
        return self.interface.distance(self.mesh.points)

    @cached_property
    def at_interface(self) -> Mask:
        """Too near it for any crack of this size. The stress there may have no limit."""
        return self.interface_distance < _REACH * min(*self.model.size, self.wall)

    @cached_property
    def at_supports(self) -> Mask:
        return self._support_distance < _REACH * self.wall

    @cached_property
    def left_out(self) -> Mask:
        """Of the search for a hot spot. A notch beside a support has a stress of its own."""
        clear = self._support_distance > max(self.model.size)
        return self.at_supports & ~(clear & (self.notches.radius < self.wall / 2))

    @cached_property
    def _support_distance(self) -> Floats:
        """Or that to the rim of a patch, or of a face that a load drags along, if it is less."""
        mesh, distance = self.mesh, np.full(len(self.mesh.points), np.inf)
        held = mesh.on(*self.model.supported_faces) | gripped_facets(self.model, mesh)
        if held.any():
            distance = Surface(mesh, held).distance(mesh.points)
        for _, load in self.model.flat_loads():
            faces = mesh.on(*self.model.loaded_faces(load))
            if mesh.dim == 2 or not faces.any():
                continue
            if patch := patch_of(load):
                beyond = np.linalg.norm(mesh.points - patch.centre, axis=1) - patch.radius
                below = Surface(mesh, faces).distance(mesh.points)
                distance = np.minimum(distance, np.hypot(beyond, below))
            elif isinstance(load, Force | Torque | Moment):
                rim = self._dragged_rim(load, Surface(mesh, faces))
                distance = np.minimum(distance, distance_to_edges(mesh, rim, mesh.points))
        return distance

    @cached_property
    def at_corners(self) -> Mask:
        """Near a sharp re-entrant edge."""
        return self._corner_distance < _REACH * self.wall

    @cached_property
    def _corner_distance(self) -> Floats:
        return distance_to_edges(self.mesh, self._sharp_edges[1], self.mesh.points)

    @cached_property
    def passed_over(self) -> Mask:
        """Where the stress may have no limit. A notch clear of a corner has one of its own."""
        clear = self._in_free_notches & (self._corner_distance > self.notches.face_radius)
        return self.left_out | self.at_interface | (self.at_corners & ~clear)

    @cached_property
    def in_doubt(self) -> Mask:
        """Passed over, though the stress there may be the part's own."""
        own = self._in_free_notches
        if self._sliding.any():
            distance = Surface(self.mesh, self._sliding).distance(self.mesh.points)
            own = own | (distance < _REACH * self.wall)
        return own & self.passed_over

    @cached_property
    def sharp_roots(self) -> Ints:
        """Mid-side nodes of free re-entrant edges, and of grooves that a sliding support halves."""
        roots = self._sharp_edges[1][~self._is_held[self._sharp_edges[1]]]
        if self._sliding.any():
            held = Surface(self.mesh, self._sliding)
            free = Surface(self.mesh, self.surface.facets & ~self._sliding)
            rim = held.rim()
            roots = np.union1d(roots, rim[(held.normals * free.normals)[rim].sum(axis=1) > 0.2])
        return roots[self.in_crack_material[roots]]

    @cached_property
    def _sliding(self) -> Mask:
        """The facets of supports that may be planes of symmetry, which cause no stress."""
        sliding = [each for each in self.model.supports if each.slides]
        return self.mesh.on(*(face for support in sliding for face in support.on))

    @cached_property
    def _is_held(self) -> Mask:
        return self._support_distance < 1e-3 * self.notches.cell_size

    @cached_property
    def _in_free_notches(self) -> Mask:
        """On a tight hollow that is smooth, and not held."""
        return (self.notches.face_radius <= self.wall) & ~self.notches.on_corners & ~self._is_held

    @property
    def convex_edges(self) -> Ints:
        """The mid-side nodes of the sharp ones."""
        return self._sharp_edges[0]

    @cached_property
    def edge_distance(self) -> Floats:
        """To the nearest sharp convex edge."""
        return distance_to_edges(self.mesh, self._sharp_edges[0], self.mesh.points)

    @cached_property
    def on_edges(self) -> Mask:
        middles, mask = self._sharp_edges[0], np.zeros(len(self.mesh.points), bool)
        mask[middles] = mask[self.mesh.edges[middles - self.mesh.vertex_count]] = True
        return mask

    @cached_property
    def _sharp_edges(self) -> tuple[Ints, Ints]:
        if self.mesh.dim == 2:
            return np.zeros(0, int), np.zeros(0, int)
        convex, concave = self.surface.sharp_edges()
        rim = self.surface.rim()
        for mirror, on in zip(self.mirrors, self.on_mirrors, strict=True):
            # A ridge or a groove that lies in the mirror has only one of its sides here.
            lean = self.surface.normals[rim, mirror.axis] * on[rim]
            convex = np.append(convex, rim[lean > 0.2])
            concave = np.append(concave, rim[lean < -0.2])
        return convex, concave

    def _dragged_rim(self, load: Force | Torque | Moment, loaded: Surface) -> Ints:
        rim, grips = np.setdiff1d(loaded.rim(), self.surface.rim()), self.model.grips
        normals = loaded.normals[rim]
        if isinstance(load, Torque):
            return rim if load.on else rim[:0]
        if isinstance(load, Moment):
            is_flat = np.ptp(normals, axis=0).max() < 0.01 if len(rim) else True
            return np.asarray(rim[(abs(normals @ load.axis) > 0.1) | (not is_flat)])
        if load.bearing if load.on else grips.bearing:
            return rim[:0]
        direction = load.direction or grips.pins[self.model.loaded_faces(load)[0]]
        return np.asarray(rim[(abs(normals @ direction) < 0.99) | (load.at is not None)])
