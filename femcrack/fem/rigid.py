"""Rigid motions, and the work that forces do in them: their resultant."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import linalg

from femcrack.arrays import Floats
from femcrack.meshing.mesh import in_space
from femcrack.model.statics import Resultant


@dataclass(frozen=True, eq=False)
class RigidMotions:
    """Shifts along the axes, then turns about them. Axial symmetry leaves only the shift in y."""

    centre: Floats
    length: float
    """A turn moves a point at this distance as far as a shift does."""
    axisymmetric: bool

    @classmethod
    def of(cls, x: Floats, weight: Floats, axisymmetric: bool) -> Self:
        """About the centre of these points."""
        centre = weight @ x / weight.sum()
        return cls(
            centre, float(np.sqrt(weight @ ((x - centre) ** 2).sum(1) / weight.sum())), axisymmetric
        )

    def at(self, x: Floats) -> Floats:
        """(..., dim, motions)."""
        r, dim = (x - self.centre) / self.length, x.shape[-1]
        shifts = [np.broadcast_to(axis, r.shape) for axis in np.eye(dim)]
        if self.axisymmetric:
            return np.stack(shifts[1:], axis=-1)
        turns = [np.cross(axis, r) for axis in np.eye(3)] if dim == 3 else [r[..., ::-1] * [-1, 1]]
        return np.stack(shifts + turns, axis=-1)

    def combined(self, x: Floats, amounts: Floats) -> Floats:
        """`at(x) @ amounts`, without the cost of each motion apart."""
        shift, *ends = self.at(self.centre + self.length * np.eye(x.shape[-1] + 1)[:, 1:]) @ amounts
        return np.asarray(shift + (x - self.centre) @ (ends - shift) / self.length)

    def work(self, force: Floats, moment: Floats) -> Floats:
        """Of a force at the centre and a moment, each with three components."""
        if self.axisymmetric:
            return force[1:2]
        dim = len(self.centre)
        return np.append(force[:dim], moment[0 if dim == 3 else 2 :] / self.length)

    def resultant(self, kind: str, on: tuple[str, ...], x: Floats, forces: Floats) -> Resultant:
        """Of forces at the points x, about the centre."""
        centre, force = in_space(self.centre), in_space(forces.sum(axis=0))
        moment = np.cross(in_space(x) - centre, in_space(forces)).sum(axis=0)
        if self.axisymmetric:
            force, moment, centre = force * [0, 1, 0], np.zeros(3), centre * [0, 1, 0]
        size = float(np.linalg.norm(forces, axis=1).sum())
        return Resultant(kind, on, force, moment, centre, size, self.length)


def work_of(motions: Floats, forces: Floats) -> Floats:
    return np.asarray(np.einsum("nim,ni->m", motions, forces))


def amounts_for(work: Floats, motions: Floats, weight: Floats) -> Floats:
    """The least forces that do this work are weight * (motions @ amounts), as in a bolt group."""
    gram = np.einsum("nim,nik->mk", weight[:, None, None] * motions, motions)
    return np.asarray(np.linalg.lstsq(gram, work, rcond=1e-12)[0])


def share_of(work: Floats, motions: Floats, forces: Floats) -> float:
    """By how much the forces would have to change, in the r.m.s., to do this much more work."""
    sizes = np.linalg.norm(forces, axis=1)
    return float(np.sqrt(abs(work @ amounts_for(work, motions, sizes)) / sizes.sum()))


def unresisted(motions: Floats, projectors: Floats) -> Floats:
    """The combinations of `motions` on a face that slide over it, judged at its own size."""
    resisted = np.einsum("nim,nij,njk->mk", motions, projectors, motions, optimize=True)
    share, combinations = linalg.eigh(resisted, np.einsum("nim,nik->mk", motions, motions))
    free = combinations[:, share < 1e-5]
    return np.asarray(free / np.linalg.norm(free, axis=0))
