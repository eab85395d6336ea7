"""K under heat, weight, liquid and residual stress, each against an equivalent simpler load."""

import numpy as np
import pytest
from scipy.special import erfc

import femcrack as fc
from femcrack.model.accuracy import Accuracy
from femcrack.model.heat import Heat, HeatFace, HeatStage
from femcrack.model.weld import ShrinkingLayer
from femcrack.sif.solve import solve_crack

STEEL = fc.Material(
    youngs_modulus="200 GPa",
    poisson_ratio=0.3,
    expansion="1e-5 1/K",
    conductivity="40 W/(m*K)",
    density="8000 kg/m**3",
    specific_heat="500 J/(kg*K)",
)
STRIP = fc.Sent(width="20 mm", length="160 mm", thickness="1 mm"), fc.ThroughCrack("6 mm")
THIN = fc.Sent(width="20 mm", length="160 mm", thickness="1 mm", model="plane_stress"), STRIP[1]
PLATE = (
    fc.Plate(width="120 mm", length="160 mm", thickness="20 mm"),
    fc.SurfaceCrack("5 mm", "8 mm"),
)
LONG = fc.Plate(width="60 mm", length="400 mm", thickness="20 mm"), PLATE[1]
RING = fc.Bar(diameter="40 mm", length="200 mm"), fc.RingCrack("6 mm")
TUBE = fc.Cylinder(outer_diameter="100 mm", thickness="20 mm", length="600 mm")
SOLID = pytest.param(PLATE, "z", marks=pytest.mark.slow, id="3d")


def solve(shape, supports=(), tolerance=None, mesh=None, **loads):
    model = fc.Model(*shape, STEEL, loads=loads, supports=supports)
    return solve_crack(model, Accuracy(tolerance=tolerance, mesh=mesh)).loads


def profile(along, millimetres, rises):
    at, values = [f"{x} mm" for x in millimetres], [f"{300 + t} K" for t in rises]
    return fc.Temperature(along=along, at=at, values=values, stress_free="300 K")


def residual(millimetres, pascals):
    return fc.Residual(
        depths=[f"{x} mm" for x in millimetres], stresses=[f"{s} Pa" for s in pascals]
    )


def same(one, other, within):
    assert one.k1 == pytest.approx(other.k1, abs=within * abs(other.k1).max())


@pytest.mark.parametrize(("shape", "along"), [(STRIP, "x"), (THIN, "x"), (RING, "y"), SOLID])
def test_free_expansion_gives_no_k(shape, along):
    hot, cold = ("top", "bottom") if along == "y" else ("front", "back")
    found = solve(
        shape,
        uniform=profile(along, [-100, 100], [100, 100]),
        linear=profile(along, [-100, 100], [-100, 100]),
        across=profile("y", [-100, 100], [0, 100]),
        conducted=Heat(
            stress_free="300 K",
            faces=[HeatFace(hot, temperature="400 K"), HeatFace(cold, temperature="300 K")],
        ),
    )
    for name, result in found.items():
        unit = 200e9 * 1e-5 * 100 * np.sqrt(np.pi * shape[1].depth)
        assert abs(np.array([result.k1, result.k2, result.k3])).max() < 1e-4 * unit, name


@pytest.mark.parametrize(("shape", "along"), [(STRIP, "x"), (THIN, "x"), SOLID])
def test_a_thermal_solve_is_the_uncracked_stress_on_the_faces(shape, along):
    depth = np.linspace(0, 20, 81)
    parabola = (depth / 10 - 1) ** 2
    held = 2e8 / (1 if shape is THIN else 0.7)
    found = solve(
        shape,
        direct=profile(along, depth, -100 * parabola),
        faces=residual(depth, held * (parabola - np.trapezoid(parabola, depth) / 20)),
    )
    same(found["direct"], found["faces"], 0.01 if shape is PLATE else 2e-3)
    if shape is not PLATE:
        assert found["direct"].t_stress == pytest.approx(found["faces"].t_stress, abs=5e-3 * held)


def test_the_error_of_a_k_near_zero_is_told_in_its_unit():
    loads = {"free": profile("x", (0, 20), (0, 100)), "pull": fc.Tension("10 MPa")}
    result = fc.stress_intensity(fc.Model(*STRIP, STEEL, loads=loads), mesh=fc.MeshSettings())
    free, pull = (row for row in str(result).splitlines() if "±" in row)
    assert "MPa√m" in free
    assert "%" in pull
    assert "%" not in free


def test_face_pressure_has_the_k_and_t_stress_of_tension():
    found = solve(
        STRIP, pull=fc.Tension("1 MPa"), faces=fc.Pressure("1 MPa", on=[], crack_faces=True)
    )
    same(found["faces"], found["pull"], 1e-4)
    assert found["faces"].t_stress == pytest.approx(found["pull"].t_stress, rel=1e-3)
    assert found["faces"].j == pytest.approx(found["pull"].j, rel=1e-3)


@pytest.mark.parametrize("shape", [STRIP, RING, pytest.param(LONG, marks=pytest.mark.slow)])
def test_a_hanging_body_pulls_with_the_weight_below_its_crack(shape):
    weight = 8000 * 9.80665 * shape[0].length / 2
    found = solve(
        shape,
        [fc.Support("top", "normal")],
        weight=fc.Gravity(),
        pull=fc.Tension(f"{weight} Pa", on="bottom"),
    )
    same(found["weight"], found["pull"], 2e-3)
    assert found["weight"].j == pytest.approx(found["pull"].j, rel=0.01)


def test_a_liquid_on_the_ends_is_tension_and_bending():
    liquid = fc.Hydrostatic(
        on=["top", "bottom"], density="1000 kg/m**3", level="0 mm", direction="x"
    )
    found = solve(
        STRIP, liquid=liquid, pull=fc.Tension("-98.0665 Pa"), bend=fc.Bending("98.0665 Pa")
    )
    assert found["liquid"].k1 == pytest.approx(found["pull"].k1 + found["bend"].k1, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("duration", [0.004, 0.4])
def test_k_in_a_quench_is_that_of_the_error_function(duration):
    """In 4 ms the skin is a thirtieth of the crack."""
    stage = HeatStage("quench", f"{duration} s", [HeatFace("front", temperature="200 K")])
    depth = np.append(0, np.geomspace(1e-3, 20, 400))
    stress = 2e8 / 0.7 * erfc(depth * 1e-3 / (2 * np.sqrt(1e-5 * duration)))
    found = solve(
        STRIP,
        [fc.Support(["top", "bottom"], "normal")],
        0.01,
        quench=Heat(stress_free="300 K", initial="300 K", stages=[stage]),
        exact=residual(depth, stress),
    )
    quench = found["quench"]
    assert quench.history.k1[-1] == pytest.approx(
        found["exact"].k1, rel=quench.error_estimate + 2e-4
    )
    assert quench.error_estimate < 0.01


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "within"), [(STRIP, 2e-3), (PLATE, 0.01)], ids=["2d", "3d"])
def test_a_cycle_is_the_same_by_conduction_on_the_cracked_mesh(shape, within):
    stages = [
        HeatStage(name, "8 s", [HeatFace("front", film="2000 W/(m**2*K)", ambient=ambient)])
        for name, ambient in (("hot", "900 K"), ("cold", "300 K"))
    ]
    loads = {
        crack: Heat(stress_free="300 K", initial="300 K", stages=stages, crack=crack)
        for crack in ("conducting", "insulated")
    }
    faces, direct = solve(shape, mesh=fc.MeshSettings(refinement=1), **loads).values()
    largest = abs(direct.history.k1).max()
    assert faces.k1 == pytest.approx(direct.k1, abs=within * largest)
    assert faces.history.k1.min(axis=0) == pytest.approx(
        direct.history.k1.min(axis=0), abs=within * largest
    )
    assert faces.history.growth_k_least == pytest.approx(
        direct.history.growth_k_least, abs=within * largest
    )
    assert faces.history.growth_k_least[0] < 0 < faces.growth_k[0]
    if shape is STRIP:
        assert faces.t_stress == pytest.approx(direct.t_stress, abs=2e-3 * 2e6 * 600 / 0.7)


@pytest.mark.parametrize("tilt", [0, 30])
def test_thermal_shear_on_a_conducting_crack_matches_the_direct_solve(tilt):
    """Rollers hold a uniformly cooled plate, so its tilted crack is in mixed mode."""
    shape = (
        fc.Plate(width="60 mm", length="90 mm", thickness="1 mm"),
        fc.CentreCrack("8 mm", tilt=f"{tilt} deg"),
    )
    found = solve(
        shape,
        [fc.Support(["top", "bottom"], "normal")],
        direct=profile("x", [-30, 30], [-100, -40]),
        faces=Heat(
            stress_free="300 K",
            faces=[HeatFace("left", temperature="200 K"), HeatFace("right", temperature="260 K")],
        ),
    )
    direct, faces = found.values()
    same(faces, direct, 1e-3)
    assert faces.k2 == pytest.approx(direct.k2, abs=1e-3 * direct.k1.max())
    assert faces.t_stress == pytest.approx(direct.t_stress, abs=1e6)


@pytest.mark.parametrize(
    ("shape", "along", "surface", "inward"),
    [
        (STRIP, "x", 0, 1),
        (THIN, "x", 0, 1),
        (RING, "r", 20, -1),
        ((TUBE, fc.LongCrack("9 mm", side="inner")), "r", 30, 1),
        ((TUBE, fc.LongCrack("9 mm", side="outer")), "r", 50, -1),
        ((TUBE, fc.LongCrack("9 mm", side="inner", orientation="circumferential")), "r", 30, 1),
    ],
)
@pytest.mark.slow
def test_a_weld_layer_is_its_shrinkage_solved_by_finite_elements(shape, along, surface, inward):
    """The solved layer ends in a ramp, which counts as a step to second order."""
    places = (surface + inward * np.array([0, 1.8, 2.2, 20]))[::inward]
    found = solve(
        shape,
        layer=ShrinkingLayer(thickness="2 mm", cooling="180 degF"),
        solved=profile(along, places, [-100, -100, 0, 0][::inward]),
    )
    same(found["layer"], found["solved"], 0.01)
