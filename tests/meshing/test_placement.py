from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from lengths import mm
from pytest import approx

import femcrack as fc
from femcrack.geometry.bar import round_length_rate
from femcrack.geometry.session import MeshingFailed, in_gmsh
from femcrack.meshing import size_limits
from femcrack.meshing.audit import check_cracked
from femcrack.meshing.build import mesh_crack
from femcrack.meshing.focus import NO_MENDS
from femcrack.meshing.limits import placed_length_rate, placement_of
from femcrack.meshing.placement import crack_outline, front_curve
from femcrack.meshing.sizing import Density
from femcrack.meshing.solid import mesh_solid
from femcrack.propagation.size_limits import SizeLimits

pytestmark = pytest.mark.slow
MESHES = Path(__file__).parents[2] / "meshes"
PLATE = fc.Plate(width="40 mm", thickness="10 mm", length="60 mm")
TUBE = fc.Cylinder(outer_diameter="100 mm", thickness="10 mm", length="200 mm")
DRUM = fc.Cylinder(outer_diameter="2 m", thickness="200 mm", length="1 m")
BAR = fc.Bar(diameter="20 mm", length="100 mm")


def model(body, crack):
    body = fc.Part(MESHES / f"{body}.step") if isinstance(body, str) else body
    loads = {"in": fc.Pressure("1 MPa", on=(), crack_faces=True)}
    return fc.Model(body, crack, fc.Material(), loads=loads)


def surface(at, normal, a=2, c=3, **keys):
    return fc.SurfaceCrack(*mm(a, c), at=mm(*at), normal=normal, **keys)


@pytest.mark.parametrize(
    ("body", "crack", "inward", "bent", "limits"),
    [
        (PLATE, surface((5, 0, 10.1), "y"), (0, 0, -1), False, (10, 15)),
        (TUBE, surface((0, 0, 50), "y"), (0, 0, -1), True, (10, 50 * np.pi)),
        (TUBE, surface((-40, 0, 0), "-y"), (-1, 0, 0), True, (10, 40 * np.pi)),
        (TUBE, surface((0, 30, 40), "x"), (0, 0, 1), False, (10, 70)),
        (BAR, surface((0, 0, -10), "y"), (0, 0, 1), False, (20, np.inf)),
    ],
)
def test_the_site_and_the_room(body, crack, inward, bent, limits):
    placed = model(body, crack)
    site = placement_of(placed).site
    assert (site.depth_direction, site.follows_surface) == (approx(inward, abs=1e-6), bent)
    assert np.divide(size_limits(placed), 1e-3) == approx(limits, rel=3e-3)


def test_c_grows_in_a_placed_crack_as_in_the_bars_own():
    rate = placed_length_rate(model(BAR, surface((0, 0, -10), "y")))
    assert rate(0.005, 0.008) == approx(round_length_rate(0.005, 0.008, 0.02), rel=1e-3)
    assert placed_length_rate(model(PLATE, surface((0, 0, 0), "y"))) is None


@pytest.mark.parametrize(
    ("crack", "words"),
    [
        (surface((0, 0, 13), "y"), r"3 mm from the surface.*\(0, 0, 10\) mm"),
        (surface((0, 0, 4), "y"), "4 mm from the surface"),
        (surface((0, 900, 0), "y"), "misses the body.*870 mm"),
        (surface((0, 0, 0), "z"), "misses the body"),
        (surface((20, 0, 0), "y"), 'kind = "corner"'),
        (surface((18, 0, 0), "y"), r"another face of the body near \(20, 0, 0\) mm"),
        (fc.EmbeddedCrack(*mm(1, 1), at=mm(0, 0, 11), normal="y"), "outside the body"),
        (
            fc.CornerCrack(*mm(1, 1), at=mm(9, 0, 0), normal="y", depth_direction="z"),
            "11 mm from an",
        ),
        (
            fc.CornerCrack(*mm(1, 1), at=mm(20, 0, 0), normal="y", depth_direction="-z"),
            "along a face",
        ),
    ],
)
def test_a_crack_off_its_place_says_where_and_why(crack, words):
    with pytest.raises(fc.InputError, match=words):
        size_limits(model(PLATE, crack))


@pytest.mark.parametrize(
    ("body", "crack"),
    [
        pytest.param("shaft", surface((-0.8787, 20.8787, 0), "z", 2, 4), id="three faces"),
        pytest.param("shaft", surface((-3, 0, 20), "x"), id="along a fillet's edge"),
        pytest.param("shaft", surface((-20, -20, 0), "z"), id="along a seam"),
        pytest.param("shaft", surface((-20, -20, 0.002), (1e-4, 0, 1)), id="almost along a seam"),
        pytest.param("shaft", surface((-20, -20, 0), "x"), id="across a seam"),
        pytest.param("shaft", surface((-50, 15, 6), "x", 2, 2), id="a keyway's inner corner"),
        pytest.param(DRUM, surface((0, 0, 1000), "y", 0.2, 2), id="tiny on a great radius"),
        pytest.param(BAR, surface((-10, 0, 0), (1e-3, 1e-3, 1)), id="askew on a seam"),
        pytest.param("lug", surface((0, 25, 6), "x"), id="along a smooth edge"),
        pytest.param("nozzle", surface((58.5, 153.5, 0), "z", 8, 16), id="a free-form fillet"),
    ],
)
def test_awkward_places_are_meshed(body, crack):
    """The audit inside has held the mesh's crack against the ellipse."""
    placed = model(body, crack)
    cracked = mesh_crack(placed, 0)
    front = cracked.plane.flatten(cracked.mesh.points[: cracked.mesh.front_vertices])
    assert abs(cracked.lines[0].curve.normalised(front)) == approx(1, abs=2e-3)


def test_the_audit_refuses_any_other_crack_or_body():
    placed = model(PLATE, surface((5, 0, 0), "y"))
    cracked = in_gmsh(mesh_solid, PLATE, placed.crack, (), Density(3, 0), NO_MENDS, None)
    placement, volume = placement_of(placed), 0.04 * 0.01 * 0.06

    def outline(a, c):
        crack = replace(placed.crack, depth=f"{a} mm", half_length=f"{c} mm")
        return crack_outline(crack, front_curve(PLATE, crack, placement.site), placement)

    check_cracked(cracked, outline(2, 3), volume)
    for sizes, size, words in (
        ((2, 3.03), 1, "area"),
        ((3, 2), 1, "strays"),
        ((2, 3), 1.02, "volume"),
    ):
        with pytest.raises(MeshingFailed, match=words):
            check_cracked(cracked, outline(*sizes), size * volume)


@pytest.mark.parametrize(
    ("crack", "stops"),
    [
        (surface((12, 0, 0), "y"), [("breakthrough", 10), ("reached_face", 8)]),
        (
            fc.EmbeddedCrack(*mm(1, 1), at=mm(5, 0, 3), normal="y"),
            [("reached_face", 3), ("reached_face", 15)],
        ),
    ],
)
def test_growth_ends_by_name_short_of_each_face(crack, stops):
    placed = model(PLATE, crack)
    reach = SizeLimits.of(placed, size_limits(placed), False, 0.9)
    exits = reach.growth_limits(fc.ConstantAmplitude("in", ratio=0)).exits
    expected = [(stop, approx(0.9e-3 * size, rel=2e-3)) for stop, size in stops]
    assert [(each.stop, each.size) for each in exits] == expected


def prism(folder, turn):
    """Along y. The faces z = 0 and x ≤ 0 meet on the y axis, and turn there by so many degrees."""
    x, z = -20 * np.cos(np.radians(turn)), 20 * np.sin(np.radians(turn))
    (folder / "prism.geo").write_text(
        f"""SetFactory("OpenCASCADE");
        Point(1) = {{0, 0, 0}}; Point(2) = {{20, 0, 0}}; Point(3) = {{20, 0, {z}}};
        Point(4) = {{{x}, 0, {z}}};
        Line(1) = {{1, 2}}; Line(2) = {{2, 3}}; Line(3) = {{3, 4}}; Line(4) = {{4, 1}};
        Curve Loop(1) = {{1:4}}; Plane Surface(1) = {{1}}; Extrude{{0, 40, 0}}{{Surface{{1}};}}"""
    )
    ends = [fc.Face(at=mm(0, y, 0), normal="y") for y in (0, 40)]
    return fc.Part(folder / "prism.geo", unit="mm", faces={"ends": ends})


ON_EDGE = fc.CornerCrack(*mm(1, 1), at=mm(0, 20, 0), normal="y", depth_direction="x")


def test_a_corner_crack_on_a_chamfer_is_told_what_to_be(tmp_path):
    with pytest.raises(fc.InputError, match=r'chamfer.*kind = "surface"'):
        size_limits(model(prism(tmp_path, 45), ON_EDGE))


def test_the_summary_finds_the_surface_on_a_blunt_edge(tmp_path):
    """The faces are 120° apart, so the front runs from -30° to 90°."""
    pull = {"pull": fc.Tension("100 MPa", on="ends")}
    steel = fc.Material(youngs_modulus="205 GPa", poisson_ratio=0.3)
    cracked = fc.Model(prism(tmp_path, 60), ON_EDGE, steel, loads=pull)
    result = fc.stress_intensity(cracked, mesh=fc.MeshSettings(order=2))
    assert "surface (-25°)" in str(result)
