"""Cracks as regions of a section, with no solve. Expected values are from plane geometry."""

import numpy as np
import pytest
import shapely
from paths.flat_cases import mm, pulled
from paths.solid_cases import block, penny
from pytest import approx

import femcrack as fc
from femcrack.geometry.bent_plane import BentPlane
from femcrack.geometry.front import CrackPlane
from femcrack.geometry.site import Site
from femcrack.geometry.spline_front import SplineFront
from femcrack.geometry.surfaces import CrackExtent
from femcrack.handbook.net_section import flat_section_size
from femcrack.meshing.flat_cracks import FlatCracks, Origin, flat_cracks
from femcrack.meshing.regions import PlaneCut, Region
from femcrack.propagation.free_fronts import FreeFronts
from femcrack.propagation.ligaments import met
from femcrack.propagation.markers import Markers

SITE = Site((0, 0, 0), (0, 0, 1), (0, 1, 0))
WALL = PlaneCut(CrackPlane.of(SITE), shapely.box(-20, 0, 20, 10))


def discs(*circles, cut=WALL, kind="surface"):
    """Each is (c, a, radius)."""
    shapes = [shapely.Point(c, a).buffer(r, quad_segs=200) & cut.material for c, a, r in circles]
    regions = tuple(Region(cut, shape) for shape in shapes)
    origins = (Origin((n,), kind, SITE, True, x.faces_opened, False) for n, x in enumerate(regions))
    return FlatCracks(regions, tuple(origins), 40.0)


@pytest.mark.parametrize(
    ("circles", "name", "fronts", "place"),
    [
        ([(0, 0, 9.7)], "breakthrough", 2, 10j),
        ([(0, 3.1, 3)], "reached_face", 1, 0),
        ([(15.9, 0, 4)], "reached_face", 1, 20),
        ([(-3.1, 0, 3), (3.1, 0, 3)], "link_up", 1, 0),
        ([(-2.05, 5, 2), (2.05, 5, 2)], "link_up", 1, 5j),
    ],
    ids=["the far wall", "breaking out", "a corner", "neighbours", "embedded neighbours"],
)
def test_a_thin_ligament_breaks(circles, name, fronts, place):
    before = discs(*circles)
    after, meeting = met(before, {0, 1})
    assert (meeting.name, len(after.regions), len(after.curves)) == (name, 1, fronts)
    assert abs(WALL.plane.flatten(meeting.position) - place) < 1
    assert before.area < after.area < 1.04 * before.area
    assert ("through" in after.kinds) == (name == "breakthrough")
    assert met(after, {0, 1}) is None


@pytest.mark.parametrize("circles", [[(0, 0, 9)], [(0, 4, 3)], [(-3.5, 0, 3), (3.5, 0, 3)]])
def test_a_sound_ligament_stays(circles):
    assert met(discs(*circles), {0, 1}) is None


def test_a_crack_that_does_not_grow_breaks_nothing():
    assert met(discs((0, 0, 9.7)), set()) is None


def test_the_last_ligament_cuts_the_body_in_two():
    left = Region(WALL, shapely.box(-20, 0, 19.7, 10))
    cracks = FlatCracks((left,), (Origin((0,), "through", SITE, False, 3, True),), 40.0)
    assert not cracks.severs_body
    assert met(cracks, {0})[0].severs_body


@pytest.mark.parametrize("seed", range(8))
def test_a_front_that_advances_evenly_stays_a_circle_on_a_convex_or_a_hollow_face(seed):
    rng = np.random.default_rng(seed)
    bend, radius = rng.choice([-1, 1]) * rng.uniform(8, 30), rng.uniform(1, 3)
    round_face = shapely.Point(0, bend).buffer(abs(bend), quad_segs=2000)
    material = round_face if bend > 0 else shapely.box(-99, -99, 99, 99) - round_face
    cut = PlaneCut(WALL.plane, material)
    state = FreeFronts.of(discs((0, 0, radius), cut=cut))
    moved = state.moved_to(state.positions + 0.3 * radius * state.markers.normals(state.positions))
    assert moved.checked().cracks.area == approx(
        discs((0, 0, 1.3 * radius), cut=cut).area, rel=2e-3
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_rim_of_a_crack_that_runs_out_of_a_groove_has_no_side_too_short_to_draw(seed):
    rng = np.random.default_rng(seed)
    groove = shapely.Point(0, -rng.uniform(10, 16)).buffer(16.3, quad_segs=400)
    cut = PlaneCut(WALL.plane, shapely.box(-99, 0, 99, 99) - groove)
    half_width = abs(shapely.get_coordinates(groove & shapely.box(-99, 0, 99, 99))).max()
    region = discs((rng.uniform(-0.3, 0.3), 0, 1.25 * half_width), cut=cut).regions[0]
    ((rim,),), proud = region.rims()
    assert abs(np.diff(rim.corners)).min() > 1e-3 * proud


def test_a_crack_never_shrinks():
    state = FreeFronts.of(discs((0, 5, 2), kind="embedded"))
    shifted = state.moved_to(state.positions + 0.5).cracks.regions[0].shape
    assert (state.cracks.regions[0].shape - shifted).area < 1e-9


def test_the_waves_on_a_ring_have_their_wavenumbers():
    angles = np.arange(60) * np.pi / 30
    ring = SplineFront(2 * np.exp(1j * angles), True)
    markers = Markers.of([ring])
    gain = markers.filtered(lambda k: k, markers.lengths(ring.points))
    assert gain @ np.cos(3 * angles) == approx(1.5 * np.cos(3 * angles), abs=0.01)


def test_a_bent_plane_through_a_cylinder_has_its_normals_and_its_arc():
    places = np.linspace(-1, 1, 80)
    grid = (places[:, None] + 1j * places).ravel()
    points = WALL.plane.lift(grid) + np.sqrt(4 - grid.real**2)[:, None] * WALL.plane.normal
    breaks = np.linspace(-1, 1, 21)
    bent = BentPlane.through(WALL.plane, (breaks, breaks), points, np.full(len(grid), 0.025**2))
    there = np.array([0.5 + 0.2j])
    assert bent.normal_at(there)[0] == approx(bent.lift(there + 0j)[0] * [0.5, 0.5, 0], abs=1e-3)
    assert bent.height(bent.lift(there)) == approx(0, abs=1e-12)
    assert bent.foreshortening(there, np.array([1 + 0j])) == approx(np.sqrt(1 - 0.25**2), abs=1e-3)
    assert bent.foreshortening(there, np.array([1j])) == approx(1, abs=1e-6)
    square = Region(PlaneCut(bent, WALL.material), shapely.box(-0.5, 0, 0.5, 0.5))
    assert square.area == approx(0.5 * 4 * np.arcsin(0.25), rel=1e-3)


def test_a_through_crack_in_a_vessel_yields_at_the_bulged_hoop_stress():
    """M² = 1 + 1.61 c² / (R t) (Hahn, Sarrate and Rosenfield 1969)."""
    body = fc.Cylinder(outer_diameter="210 mm", thickness="10 mm", length="1 m")
    axial = Site((0.1, 0, 0), (1, 0, 0), (0, 0, 1))
    long, short = CrackExtent(8e-4, (0.01, 0.04), True), CrackExtent(1e-4, (0.01, 0.005), True)
    for cracks in ([long], [short, long], [long, short]):
        a, c = flat_section_size(body, axial, cracks)
        assert 1 / (1 - a * c / (2 * (c + 0.01) * 0.01)) == approx(np.sqrt(1 + 1.61 * 1.6))


def test_an_ellipse_has_its_sizes_and_its_area():
    cracks = flat_cracks(pulled(block(40, 10, 40), fc.SurfaceCrack(*mm(2, 5))))
    assert cracks.sizes[0] == approx((2e-3, 5e-3), rel=1e-5)
    assert cracks.area == approx(np.pi * 5e-6, rel=1e-4)


@pytest.mark.parametrize("normal", ["y", "x"], ids=["in one plane", "across each other"])
def test_cracks_that_meet_are_refused(normal):
    other = fc.EmbeddedCrack(*mm(1, 1), at=mm(0.5, 0, 5), normal=normal, depth_direction="z")
    with pytest.raises(fc.InputError, match=r"cracks\[1\]: it crosses or touches cracks\[2\]"):
        fc.stress_intensity(pulled(block(40, 10, 40), [penny(1, 0, 0, 5), other]))
