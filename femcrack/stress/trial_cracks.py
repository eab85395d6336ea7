"""The ways in which the model's crack could lie at some nodes of the uncracked mesh."""

from dataclasses import dataclass, fields

import numpy as np
from scipy.spatial import KDTree

from femcrack.arrays import Floats, Ints, Mask
from femcrack.errors import InputError
from femcrack.geometry.cracks import CornerCrack, EmbeddedCrack
from femcrack.materials.solid_numbers import solids_text
from femcrack.meshing.surface import distance_to_edges
from femcrack.stress.result import CrackSite
from femcrack.stress.zones import Zones

CLEARANCE = 1.25
"""From the crack's centre to an edge, or to the surface, over its semi-axis."""
_TILTS = np.radians([-45, -30, -15, 0, 15, 30, 45])
"""From a sharp corner's bisector."""
_ALONG_EDGE = np.sin(np.radians(15))
_ASIDE = 0.06
"""Of its depth: how far a crack is moved off a curved corner that its plane would only graze."""


@dataclass(frozen=True)
class TrialCracks:
    """Several may share a node. Directions are (cracks, 3)."""

    nodes: Ints
    origin: Floats
    normal: Floats
    depth: Floats
    length: Floats
    grazing: Mask
    """Whether it leaves a curved corner on both sides, and so suits only a small crack."""

    def __add__(self, other: "TrialCracks") -> "TrialCracks":
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return TrialCracks(*map(np.concatenate, pairs))

    def __getitem__(self, chosen: Ints | Mask) -> "TrialCracks":
        return TrialCracks(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def lift(self, places: Floats) -> Floats:
        """(cracks, places, 3), from places in each crack's plane."""
        along, down = places.real[:, None], places.imag[:, None]
        offsets = along * self.length[:, None] + down * self.depth[:, None]
        return np.asarray(self.origin[:, None] + offsets)


def across_stress(zones: Zones, nodes: Ints, normals: Floats) -> TrialCracks:
    """One at each node, with the given normal."""
    crack, points = zones.model.crack, zones.mesh.points[nodes]
    inward = -zones.outward[nodes]
    if isinstance(crack, EmbeddedCrack):
        inward = -zones.surface.normal_near(points)
    depth = inward
    if isinstance(crack, CornerCrack | EmbeddedCrack) and crack.depth_direction is not None:
        depth = np.where(inward @ crack.depth_direction < 0, -1, 1)[:, None] * crack.depth_direction
    depth = _unit(depth - (depth * normals).sum(axis=1, keepdims=True) * normals)
    length = np.cross(normals, depth)
    length *= np.where((length * inward).sum(axis=1, keepdims=True) < -1e-9, -1, 1)
    return TrialCracks(nodes, points, normals, depth, length, np.zeros(len(nodes), bool))


def in_sharp_corners(zones: Zones, nodes: Ints, normals: Floats) -> TrialCracks:
    """Surface cracks at mid-side nodes: with the mouth along the corner, or else across it."""
    mesh, outward = zones.mesh, zones.outward[nodes]
    points, ends = mesh.points[nodes], mesh.points[mesh.edges[nodes - mesh.vertex_count]]
    chord, bulge = ends[:, 1] - ends[:, 0], points - ends.mean(axis=1)
    tangent, curved = _unit(chord), (bulge**2).sum(axis=1) > 1e-12 * (chord**2).sum(axis=1)
    outward = _unit(outward - (outward * tangent).sum(axis=1, keepdims=True) * tangent)
    sideways = np.cross(tangent, outward)

    def along(normal: Floats, grazing: Mask) -> TrialCracks:
        depth = np.cross(normal, tangent)
        depth *= -np.sign((depth * outward).sum(axis=1, keepdims=True))
        # Out of the corner, the plane meets the face that it is more nearly square to.
        lean = np.where((normal * outward).sum(axis=1, keepdims=True) < 0, -1, 1)
        origin = points + _ASIDE * min(zones.model.size) * lean * normal * grazing[:, None]
        return TrialCracks(nodes, origin, normal, depth, tangent, grazing)

    crossing = abs((normals * tangent).sum(axis=1)) > _ALONG_EDGE
    trials = across_stress(zones, nodes, normals)[crossing]
    for tilt in _TILTS:
        trials += along(np.cos(tilt) * sideways + np.sin(tilt) * outward, curved)
    own_plane = _unit(np.cross(tangent, bulge))
    enters = curved & (abs((own_plane * outward).sum(axis=1)) < 0.8)
    return trials + along(own_plane, np.zeros(len(nodes), bool))[enters]


def at_site(zones: Zones, site: CrackSite) -> TrialCracks:
    """One, which takes its kind of place from the nearest node of that kind."""
    unlike = zones.notches.on_corners != site.in_sharp_corner
    unlike |= zones.on_surface == isinstance(zones.model.crack, EmbeddedCrack)
    gaps = np.linalg.norm(zones.mesh.points - site.position, axis=1)
    node = np.lexsort((gaps, unlike))[:1]
    normal, depth = site.normal[None], site.depth_direction[None]
    length = np.cross(normal, depth)
    length *= -1 if length[0] @ zones.outward[node[0]] > 1e-9 else 1
    origin = site.position[None]
    # A crack that grazes a corner lies a little to one side of it.
    gap = distance_to_edges(zones.mesh, zones.notches.corners, origin)
    grazing = (gap > _ASIDE / 2 * min(zones.model.size)) & site.in_sharp_corner
    return TrialCracks(node, origin, normal, depth, length, grazing)


def in_material(zones: Zones, region: Mask) -> Mask:
    """Those of these nodes that are in the crack's material."""
    if zones.interface is None:
        return region
    region = region & zones.in_crack_material
    if not (region & ~zones.at_interface).any():
        others = solids_text(n for each in zones.model.body.other_materials for n in each.solids)
        raise InputError(
            f"crack.at: the crack must lie in [material], and no place that is searched has room "
            f"for it there, clear of {others}. Check crack.within, make it smaller, or give at"
        )
    return region


def corner_relief(zones: Zones, trials: TrialCracks) -> Floats:
    """K over that in a flat surface, for a crack whose mouth runs along an inner corner.

    There is more material round it. In 2D, the K of a pressure in the crack falls from 1.12 to
    0.90 as the corner closes to a slit, and most of the way by a right angle.
    """
    mesh, relief = zones.mesh, np.ones(len(trials.nodes))
    corners, facets = zones.notches.corners, zones.surface.nodes[:, 3:].ravel()
    chosen = np.flatnonzero(zones.notches.on_corners[trials.nodes])
    if not len(chosen):
        return relief
    middles = corners[KDTree(mesh.points[corners]).query(trials.origin[chosen])[1]]
    tangent = _unit(np.diff(mesh.points[mesh.edges[middles - mesh.vertex_count]], axis=1)[:, 0])
    normals = np.zeros_like(mesh.points)
    np.add.at(normals, facets, zones.surface.facet_normals[:, 3:].reshape(-1, 3) / 2)
    turn = 2 * np.arccos(np.linalg.norm(normals[middles], axis=1).clip(max=1))
    along = (trials.length[chosen] * tangent).sum(axis=1) ** 2
    relief[chosen] -= 0.2 * np.tanh(turn / 1.45) * along
    return relief


def have_room(zones: Zones, trials: TrialCracks) -> Mask:
    """Judged roughly, from the mesh."""
    room, size = _clear_of_faces(zones, trials), zones.model.size
    if zones.interface is None:
        return room
    turns = {"embedded": 1, "surface": 0.5, "corner": 0.25}[zones.model.crack.kind]
    angles = np.linspace(0, 2 * np.pi * turns, 48)
    front = trials.lift(size[-1] * np.cos(angles) + 1j * size[0] * np.sin(angles))
    gaps = zones.interface.distance(front.reshape(-1, 3)).reshape(len(front), len(angles))
    return np.asarray(room & (gaps.min(axis=1) >= (CLEARANCE - 1) * min(size)))


def _clear_of_faces(zones: Zones, trials: TrialCracks) -> Mask:
    crack, size = zones.model.crack, zones.model.size
    if isinstance(crack, EmbeddedCrack):
        return zones.surface.distance(trials.origin) >= CLEARANCE * max(size)
    if isinstance(crack, CornerCrack):
        square = abs(trials.normal @ crack.depth_direction) < 0.45
        return np.asarray(zones.on_edges[trials.nodes] & square)
    mouth = trials.lift(np.linspace(-1, 1, 9) * size[-1] + 0j)
    gaps = distance_to_edges(zones.mesh, zones.convex_edges, mouth.reshape(-1, 3))
    clear = gaps.reshape(len(mouth), 9).min(axis=1) >= (CLEARANCE - 1) * size[-1]
    return np.asarray(clear & zones.on_surface[trials.nodes])


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300))
