"""The body's surface with its loads and supports, as data for a picture."""

from collections.abc import Callable, Sequence

import numpy as np

from femcrack.arrays import Floats, Ints, Mask
from femcrack.fem.actions import LoadAction, actions_of
from femcrack.fem.loads import Setting
from femcrack.fem.samples import mirror_sets, reflection
from femcrack.geometry.file_body import FileBody
from femcrack.meshing.mesh import CRACK, Mesh, in_space, mirror_group
from femcrack.meshing.tessellation import Tessellation
from femcrack.model import Model
from femcrack.model.orientation import in_three
from femcrack.model.statics import LoadMarks, Sketch

_PIECES = {2: [[0, 2], [2, 1]], 3: [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]}
"""The straight pieces of a quadratic facet."""
_FacetsOn = Callable[[tuple[str, ...]], Mask]
_ARROWS = 24
_APART = 0.04
"""The least distance between arrows, over the body's size."""


def sketch_of(setting: Setting, names: Sequence[str]) -> Sketch:
    mesh, model = setting.space.mesh, setting.model
    mirrors = [each for each in setting.mirrors if each.axis < mesh.dim]
    cuts = [name for name in (CRACK, *map(mirror_group, range(3))) if name in mesh.groups]
    outer = (mesh.labels >= 0) & ~mesh.on(*cuts)
    nodes, facets = _pieces(mesh, outer)
    labels = np.repeat(mesh.labels[outer], len(_PIECES[mesh.dim]))
    copies = list(mirror_sets(mirrors))
    points, images = [], []
    for number, copy in enumerate(copies):
        signs, shift = reflection(copy, mesh.dim)
        points.append(in_space(mesh.points[nodes] * signs + shift))
        images.append(facets[:, :: int(signs.prod())] + number * len(nodes))

    def on(faces: tuple[str, ...]) -> Mask:
        masks = []
        for copy in copies:
            shown = faces
            for mirror in copy:
                shown = tuple(mirror.image(shown))
            masks.append(np.isin(labels, [label for name in shown for label in mesh.groups[name]]))
        return np.concatenate(masks)

    return _marked(
        model, names, np.vstack(points), np.vstack(images), np.tile(labels, len(copies)), on
    )


def sketch_of_part(model: Model, names: Sequence[str], surface: Tessellation) -> Sketch:
    """With no mesh."""
    assert isinstance(model.body, FileBody)
    named = model.body.contents.named

    def on(faces: tuple[str, ...]) -> Mask:
        return np.isin(surface.numbers, [number for name in faces for number in named[name]])

    return _marked(model, names, surface.points, surface.triangles, surface.numbers, on)


def _marked(
    model: Model, names: Sequence[str], points: Floats, facets: Ints, faces: Ints, on: _FacetsOn
) -> Sketch:
    return Sketch(
        points.astype(np.float32),
        facets.astype(np.int32),
        faces.astype(np.int32),
        on(model.supported_faces),
        {name: _marks(model, name, on, points[:, : facets.shape[1]]) for name in names},
    )


def _pieces(mesh: Mesh, outer: Mask) -> tuple[Ints, Ints]:
    """The surface's nodes, and its pieces among them."""
    facets = mesh.facet_nodes(outer)
    pieces = facets[:, _PIECES[mesh.dim]]
    if mesh.dim == 3:
        corners = mesh.points[np.column_stack([facets[:, :3], mesh.corners[outer]])]
        inward = np.linalg.det(corners[:, 1:] - corners[:, :1]) > 0
        pieces[inward] = pieces[inward, :, ::-1]
    nodes, numbers = np.unique(pieces, return_inverse=True)
    return nodes, numbers.reshape(-1, mesh.dim)


def _marks(model: Model, name: str, on: _FacetsOn, surface: Floats) -> LoadMarks:
    actions = [a for key, load in model.flat_loads(name) for a in actions_of(model, key, load)]
    whole = on(tuple(face for each in actions if each.patch is None for face in each.faces))
    patches = [(each.patch, each.faces) for each in actions if each.patch]
    arrows = [_arrows(each, surface, _APART * model.body.extent) for each in actions]
    points, vectors = np.concatenate([np.zeros((2, 0, 3)), *arrows], axis=1)
    return LoadMarks(
        whole,
        np.reshape([(*in_three(patch.centre), patch.radius) for patch, _ in patches], (-1, 4)),
        np.array([on(faces) for _, faces in patches], bool).reshape(len(patches), len(whole)),
        points,
        vectors,
    )


def _arrows(action: LoadAction, surface: Floats, apart: float) -> Floats:
    """Points and vectors. A body force is drawn on the surface."""
    x, normal = (action.samples.x, action.samples.normal) if action.faces else (surface, surface)
    values = np.broadcast_to(action.value(x, normal), x.shape)
    sizes = np.linalg.norm(values, axis=1)
    if not sizes.any():
        return np.zeros((2, 0, 3))
    x, values = x[sizes > 0.1 * sizes.max()], values[sizes > 0.1 * sizes.max()] / sizes.max()
    # Each next arrow goes where it is furthest from the others.
    chosen = [int(np.linalg.norm(x - x.mean(axis=0), axis=1).argmin())]
    gaps = np.linalg.norm(x - x[chosen[0]], axis=1)
    apart = min(apart, gaps.max() / 2) if action.patch is None else apart
    while len(chosen) < _ARROWS and gaps.max() > apart:
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(x - x[chosen[-1]], axis=1))
    return in_space(np.array([x[chosen], values[chosen]]))
