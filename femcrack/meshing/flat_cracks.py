"""The cracks of a 3D body as regions in their planes, and the surfaces that are meshed for them."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from femcrack.arrays import Floats
from femcrack.errors import CrackLeavesBody, InputError
from femcrack.geometry.bent_plane import BentPlane
from femcrack.geometry.body import Body
from femcrack.geometry.cad import point_text
from femcrack.geometry.cracks import CornerCrack, Crack, each_crack
from femcrack.geometry.front import CrackPlane, EllipticalFront, StraightFront
from femcrack.geometry.session import in_gmsh
from femcrack.geometry.site import Site
from femcrack.geometry.spline_front import SplineFront
from femcrack.geometry.surfaces import CrackExtent, CrackPatch, CrackSurfaces, FreeFront
from femcrack.meshing.cracked import open_cad
from femcrack.meshing.front_points import front_points, front_scale
from femcrack.meshing.limits import fitting_placement, placement_of
from femcrack.meshing.placement import front_curve, seed_point
from femcrack.meshing.regions import (
    FRAIL,
    PlaneCut,
    Region,
    as_flat,
    gaps_ahead,
    polygon_of,
    polygons,
)
from femcrack.meshing.section import CrackSection, cut_section
from femcrack.model import Model

_COPLANAR = 1e-3
"""How far a crack may lie off another's plane, over its size, and be taken into it."""
_HOLLOW = 0.4
"""Over the crack's scale: the radius of a hollow in the front that is frail."""


class Origin(NamedTuple):
    """How a crack began. Its sizes are measured from there."""

    numbers: tuple[int, ...]
    """Which of the case's cracks it is made of, from 0."""
    kind: str
    site: Site
    is_placed: bool
    faces: int
    """How many it has opened on so far."""
    is_through: bool

    @property
    def number(self) -> int:
        return min(self.numbers)


@dataclass(frozen=True, eq=False)
class FlatCracks:
    regions: tuple[Region, ...]
    origins: tuple[Origin, ...]
    """Of each region."""
    extent: float
    is_growing: bool = False
    """If so, K need not be exact where a ligament is about to break."""

    @property
    def area(self) -> float:
        return float(sum(region.area for region in self.regions))

    @property
    def kinds(self) -> set[str]:
        """Of its cracks as they began, or "through" for one that has become that."""
        return {"through" if each.is_through else each.kind for each in self.origins}

    @property
    def thickness(self) -> float | None:
        """Of the wall that its through cracks cross: the longest chord of their fronts."""
        own = (r for r, origin in zip(self.regions, self.origins, strict=True) if origin.is_through)
        chords = [abs(x.points[0] - x.points[-1]) for region in own for x in region.fronts]
        return max(chords, default=0.0) or None

    @property
    def severs_body(self) -> bool:
        for cut in {region.cut for region in self.regions}:
            cracked = sum(
                each.shape.area for each in self.regions if each.cut is cut and not each.fronts
            )
            if cracked > 0.9999 * cut.material.area:
                return True
        return False

    @cached_property
    def curves(self) -> list[tuple[int, SplineFront]]:
        """Every front, with its region's number."""
        found = []
        for number, region in enumerate(self.regions):
            guides = region.guides if len(region.guides) == len(region.fronts) else ()
            for index, front in enumerate(region.fronts):
                scale, start = front_scale(front, region.scale), guides[index] if guides else None
                points = front_points(
                    front, scale, start, [*region.cut.rings, *self.rings_beside(region)]
                )
                found.append((number, SplineFront(points, front.is_loop)))
        return found

    @cached_property
    def sizes(self) -> list[tuple[float, ...]]:
        """Of each region: its extents along its first a and c axes."""
        return [*map(_extents, self.regions, self.origins)]

    @property
    def deepest(self) -> int:
        """Of those that are as deep, such as through cracks, the longest."""
        most = max(size[0] for size in self.sizes)
        return int(np.argmax([size[-1] * (size[0] > 0.9999 * most) for size in self.sizes]))

    @property
    def extents(self) -> tuple[CrackExtent, ...]:
        each = zip(self.regions, self.sizes, self.origins, strict=True)
        return tuple(CrackExtent(region.area, size, x.is_through) for region, size, x in each)

    @cached_property
    def surfaces(self) -> CrackSurfaces:
        patches = []
        for number, (region, origin) in enumerate(zip(self.regions, self.origins, strict=True)):
            own = [curve for owner, curve in self.curves if owner == number]
            fronts = tuple(
                self._free_front(region, curve, front_scale(stretch, region.scale))
                for curve, stretch in zip(own, region.fronts, strict=True)
            )
            fronts = _judged_if_mostly_frail(fronts)
            shape = tuple(region.rings), region.area
            patches.append(
                CrackPatch(region.cut.plane, fronts, *region.rims(), *shape, origin.number)
            )
        chief = self.origins[self.deepest]
        at = chief.site.origin if any(each.is_placed for each in self.origins) else None
        sizes = self.sizes[self.deepest], min(size[0] for size in self.sizes)
        return CrackSurfaces(
            tuple(patches),
            chief.site,
            *sizes,
            at,
            chief.kind,
            self.extents,
            self.is_growing,
        )

    def with_region(self, number: int, region: Region, origin: Origin | None = None) -> Self:
        regions, origins = list(self.regions), list(self.origins)
        regions[number], origins[number] = region, origin or origins[number]
        return replace(self, regions=tuple(regions), origins=tuple(origins))

    def merged(self, one: int, other: int, region: Region) -> Self:
        """Its sizes are then measured as the deeper one's were."""
        pair = self.origins[one], self.origins[other]
        origin = pair[self.sizes[other][0] > 1.001 * self.sizes[one][0]]._replace(
            numbers=pair[0].numbers + pair[1].numbers, is_through=any(x.is_through for x in pair)
        )
        # If together they reach through the wall, that is still to be told.
        is_news = region.is_through and not origin.is_through
        cracks = self.with_region(one, region, origin._replace(faces=region.faces_opened - is_news))
        regions, origins = list(cracks.regions), list(cracks.origins)
        del regions[other], origins[other]
        return replace(self, regions=tuple(regions), origins=tuple(origins))

    def gaps_to_other_planes(
        self, region: Region, flat: Floats, *, crossing: bool = False
    ) -> Floats:
        """With `crossing`, only to those that are not parallel to this one."""
        plane, gaps = region.cut.plane, np.full(len(flat), np.inf)
        for other in (each for each in self.regions if each.cut is not region.cut):
            if crossing and abs(other.cut.plane.normal @ plane.normal) > 0.9999:
                continue
            points = plane.lift(flat)
            there = other.cut.plane.flatten(points)
            aside = shapely.distance(other.shape, shapely.points(there.real, there.imag))
            gaps = np.minimum(gaps, np.hypot(aside, other.cut.plane.height(points)))
        return gaps

    def rings_beside(self, region: Region) -> list[Floats]:
        """Of the cracks in its plane, itself among them."""
        return [ring for each in self.regions if each.cut is region.cut for ring in each.rings]

    def _free_front(self, region: Region, curve: SplineFront, scale: float) -> FreeFront:
        _, normals, _, curvature = curve.shape(curve.knots)
        rings = [*region.cut.rings, *self.rings_beside(region)]
        ligament = gaps_ahead(rings, curve.points, normals, 0.003 * scale)
        ligament = np.minimum(ligament, self.extent)
        clearance = np.minimum(ligament, 0.8 * self.gaps_to_other_planes(region, curve.points))
        frail = (ligament < FRAIL * region.scale) | (curvature * _HOLLOW * region.scale < -1)
        return FreeFront(
            curve.points, curve.closed, scale, ligament, clearance, frail & self.is_growing
        )


def flat_cracks(model: Model, *, may_overlap: bool = False) -> FlatCracks:
    """Raises `InputError` for cracks that meet, or that do not fit.

    If they `may_overlap` other faces, each is as much of its ellipse as lies in the material.
    """
    given = model.crack.given if isinstance(model.crack, CrackSurfaces) else each_crack(model.crack)
    placed = (
        placement_of if may_overlap or isinstance(model.crack, CrackSurfaces) else fitting_placement
    )
    regions, origins, cuts = list[Region](), list[Origin](), list[PlaneCut]()
    for number, crack in enumerate(given):
        key = f"cracks[{number + 1}]" if len(given) > 1 else "crack"
        for each in _each_side(crack):
            try:
                site = placed(replace(model, crack=each)).site
            except InputError as error:
                raise type(error)(str(error).replace("crack.", f"{key}.")) from None
            regions.append(region := _region(model.body, each, site, cuts))
            if not region.fronts:
                raise CrackLeavesBody(f"{key}: it takes up the whole section. Make it smaller")
            is_placed, faces = getattr(each, "at", None) is not None, region.faces_opened
            is_through = each.kind == "through" or (faces > 1 and region.is_through)
            origins.append(Origin((number,), each.kind, site, is_placed, faces, is_through))
    _check_apart(regions, origins)
    return FlatCracks(tuple(regions), tuple(origins), model.body.extent)


def _each_side(crack: Crack) -> list[Crack]:
    if isinstance(crack, CornerCrack) and crack.side == "both":
        return [replace(crack, side="left"), replace(crack, side="right")]
    return [crack]


def _judged_if_mostly_frail(fronts: tuple[FreeFront, ...]) -> tuple[FreeFront, ...]:
    """There is then no sound front for the crack to stop at."""
    spans = [abs(np.gradient(each.points)) for each in fronts]
    frail = sum(span @ each.frail for span, each in zip(spans, fronts, strict=True))
    if frail <= sum(span.sum() for span in spans) / 2:
        return fronts
    return tuple(replace(each, frail=each.frail & False) for each in fronts)


def _region(body: Body, crack: Crack, site: Site, cuts: list[PlaneCut]) -> Region:
    """It shares one of `cuts` if it lies in that plane, or else adds its own."""
    own, curve = CrackPlane.of(site), front_curve(body, crack, site)
    if isinstance(curve, StraightFront):
        ends = curve.at(np.array([-np.pi, 2 * np.pi]))
        outline = own.lift(np.append(ends, ends[::-1] - 2j * body.extent))
    else:
        outline = own.lift(curve.at(np.linspace(0, 2 * np.pi, 1440, endpoint=False)))
    least = _COPLANAR * np.ptp(outline, axis=0).max() / 2
    cut = next((each for each in cuts if abs(each.plane.height(outline)).max() < least), None)
    if cut is None:
        cuts.append(cut := PlaneCut.of(own, _section(_CutBody(body, crack, site))))
    seed, start = cut.plane.flatten(
        own.lift(np.array([seed_point(crack, curve), curve.at(np.array(0.0))]))
    )
    parts = polygons(polygon_of(cut.plane.flatten(outline)).intersection(cut.material))
    shape = min(parts, key=lambda each: each.distance(shapely.Point(seed.real, seed.imag)))
    return Region(cut, shape, (complex(start),))


def _check_apart(regions: list[Region], origins: list[Origin]) -> None:
    for (one, first), (other, second) in combinations(zip(regions, origins, strict=True), 2):
        place = _meeting(one, other)
        if place is not None:
            raise InputError(
                f"cracks[{first.number + 1}]: it crosses or touches cracks[{second.number + 1}] "
                f"near {point_text(place)}. Move them apart, or give one crack for both"
            )


def _meeting(one: Region, other: Region) -> Floats | None:
    least = 0.005 * min(one.scale, other.scale)
    if one.cut is other.cut:
        way = shapely.shortest_line(one.shape, other.shape)
        return one.cut.plane.lift(as_flat(way)[0]) if way.length < least else None
    # Where two flat cracks cross, the rim of one passes through the other.
    for rimmed, whole in ((one, other), (other, one)):
        rim = rimmed.cut.plane.lift(as_flat(rimmed.shape.exterior.segmentize(least)))
        there = whole.cut.plane.flatten(rim)
        aside = shapely.distance(whole.shape, shapely.points(there.real, there.imag))
        if (gaps := np.hypot(aside, whole.cut.plane.height(rim))).min() < least:
            return np.asarray(rim[gaps.argmin()])
    return None


def _extents(region: Region, origin: Origin) -> tuple[float, ...]:
    site, plane = origin.site, region.cut.plane
    bend = site.surface_curvature if site.follows_surface else 0.0
    flat = CrackPlane.of(site).flatten(plane.lift(region.rings[0]))
    flat = EllipticalFront(1, 1, bend).normalised(flat)
    depth = float(np.ptp(flat.imag) / 2 if origin.kind == "embedded" else flat.imag.max())
    if origin.kind == "through":
        return (depth,)
    return (depth, float(flat.real.max() if origin.kind == "corner" else np.ptp(flat.real) / 2))


@dataclass(frozen=True)
class _CutBody:
    body: Body = field(hash=False)
    crack: Crack = field(compare=False)
    site: Site


@lru_cache(maxsize=16)
def _section(wanted: _CutBody) -> CrackSection:
    return in_gmsh(_cut, wanted)


def _cut(gmsh: Any, wanted: _CutBody) -> CrackSection:
    cad, body = open_cad(gmsh, wanted.body), wanted.body
    regions = body.build(cad, wanted.crack).regions
    return cut_section(cad, regions, CrackPlane.of(wanted.site), body.extent, coarsest=0.5)


def section_on(model: Model, plane: BentPlane) -> PlaneCut:
    return PlaneCut.of(plane, in_gmsh(_cut_bent, model.body, model.crack, plane))


def _cut_bent(gmsh: Any, body: Body, crack: Crack, plane: BentPlane) -> CrackSection:
    cad = open_cad(gmsh, body)
    return cut_section(cad, body.build(cad, crack).regions, plane, body.extent, 0.5, plane.face)
