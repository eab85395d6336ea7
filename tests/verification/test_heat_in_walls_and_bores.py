"""Heat in thin walls and round fine bores, against exact solutions."""

from dataclasses import replace

import numpy as np
import pytest
from lengths import mm
from pytest import approx
from scipy.optimize import brentq

import femcrack as fc
from femcrack.meshing.face_scales import FaceScales
from femcrack.meshing.sizing import Density
from femcrack.meshing.uncracked import mesh_uncracked
from femcrack.stress.uncracked_fields import skins_of, temperatures_on, with_skins

STEEL = fc.Material(
    youngs_modulus="200 GPa",
    poisson_ratio=0.3,
    expansion="1e-5 1/K",
    conductivity="40 W/(m*K)",
    density="8000 kg/m**3",
    specific_heat="500 J/(kg*K)",
)
DIFFUSIVITY = 1e-5


def part_model(folder, script, faces, crack_at, heat):
    (folder / "part.geo").write_text(f'SetFactory("OpenCASCADE");\n{script}\n')
    named = {name: fc.Face(near=mm(*place)) for name, place in faces.items()}
    crack = fc.SurfaceCrack("0.2 mm", "0.4 mm", at=mm(*crack_at), normal="x")
    body = fc.Part(folder / "part.geo", unit="mm", faces=named)
    return fc.Model(body, crack, STEEL, loads={"heat": heat})


def solved(model):
    density = Density(3, 0)
    plain = mesh_uncracked(model.body, model.crack, (), density)
    mesh, skins = with_skins(plain, model, model.loads, density)
    return mesh, temperatures_on(mesh, model, "heat", skins["heat"], density)


def quench(faces, film, duration):
    cooled = fc.HeatFace(faces, film=f"{film} W/(m**2*K)", ambient="300 K")
    stage = fc.HeatStage("quench", f"{duration} s", [cooled])
    return fc.Heat(stress_free="600 K", initial="600 K", stages=[stage])


def slab(biot, x, fourier):
    """The share of the quench that is left, (times, places). The face at x = 1 is cooled."""
    roots = np.array(
        [
            brentq(lambda z: z * np.sin(z) - biot * np.cos(z), n * np.pi, (n + 0.5) * np.pi)
            for n in range(200)
        ]
    )
    terms = 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots))
    return terms * np.exp(-np.outer(fourier, roots**2)) @ np.cos(np.outer(roots, x))


def free_stress(biot, fourier):
    """At the cooled face, over Eα ΔT: the temperature's mean and slope, less the temperature."""
    x = (np.arange(4000) + 0.5) / 4000
    left = slab(biot, np.append(x, 1), fourier)
    return np.polyval(np.polyfit(x, left[:, :-1].T, 1), 1) - left[:, -1]


@pytest.mark.slow
@pytest.mark.parametrize("biot", [0.005, 0.05])
def test_a_weak_quench_of_a_free_strip_peaks_long_before_the_stage_ends(biot):
    exact = 2e6 * 300 * free_stress(biot, np.geomspace(1e-3, 1, 200)).max()
    strip = fc.Sent(width="2 mm", length="20 mm", thickness="0.1 mm", model="plane_stress")
    heat = quench("front", biot * 40 / 2e-3, 3600)
    model = fc.Model(strip, fc.ThroughCrack("0.4 mm"), STEEL, loads={"heat": heat})
    found = fc.uncracked_stress(model).uncracked
    mouth = np.linalg.norm(found.fields.points, axis=1).argmin()
    cycle = found.cycles["heat"]
    assert (cycle.weights @ cycle.stress[:, mouth, 1]).max() == approx(exact, rel=0.02)


FIN = """Box(1) = {0, 0, 0, 60, 60, 60}; Box(2) = {0, 60, 30, 60, 40, 0.5};
    BooleanUnion{Volume{1}; Delete;}{Volume{2}; Delete;}"""


@pytest.mark.slow
def test_a_thin_fin_on_a_thick_block_is_followed_from_the_start(tmp_path):
    faces = {"fin": (30, 80, 30.5), "block": (30, 30, 60)}
    model = part_model(tmp_path, FIN, faces, (30, 90, 30.5), quench(["fin", "block"], 100, 3600))
    mesh, found = solved(model)
    assert FaceScales(mesh).thinnest_wall(["fin"]) == approx(0.5e-3)
    assert FaceScales(mesh).thinnest_wall(["block"]) == approx(0.06)
    tip = np.linalg.norm(mesh.points - (0.03, 0.1, 0.0305), axis=1).argmin()
    times = np.array([0.1, 1, 10])
    cooled = np.interp(times, found.time, -found.weights @ found.shapes[:, tip])
    left = slab(100 * 0.5e-3 / 40, 1, DIFFUSIVITY * times / 0.5e-3**2)[:, 0]
    assert cooled == approx(300 * (1 - left), rel=0.02, abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("back", ["600 K", "590 K"])
def test_a_slow_lining_with_a_held_back_does_not_hide_the_quench(tmp_path, back):
    """The steel's stress peaks before the lining has taken any heat to speak of."""
    script = "Box(1) = {0, 0, 0, 12, 12, 4}; Box(2) = {0, 0, 4, 12, 12, 4};"
    (tmp_path / "part.geo").write_text(f'SetFactory("OpenCASCADE");\n{script}\n')
    lining = fc.SolidMaterial(
        2,
        youngs_modulus="0.1 GPa",
        poisson_ratio=0.3,
        expansion="1e-5 1/K",
        conductivity="0.2 W/(m*K)",
        density="1000 kg/m**3",
        specific_heat="2000 J/(kg*K)",
    )
    faces = {"wet": fc.Face(near=mm(6, 6, 0)), "back": fc.Face(near=mm(6, 6, 8))}
    body = fc.Part(tmp_path / "part.geo", unit="mm", solid=[1, 2], materials=[lining], faces=faces)
    heat = replace(quench("wet", 10_000, 600), faces=[fc.HeatFace("back", temperature=back)])
    crack = fc.SurfaceCrack("0.6 mm", "1.2 mm", at=mm(6, 6, 0), normal="x")
    model, density = fc.Model(body, crack, STEEL, loads={"heat": heat}), Density(3, 0)
    skin = skins_of(mesh_uncracked(body, crack, (), density), model, model.loads, density)["heat"]
    fourier = np.geomspace(1e-3, 1, 200)
    assert skin.delay < fourier[free_stress(1, fourier).argmax()] * 0.004**2 / DIFFUSIVITY / 2


BORED = """Cylinder(1) = {0, 0, 0, 0, 0, 4, 50}; Cylinder(2) = {0, 0, 0, 0, 0, 4, 0.4};
    BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"""


@pytest.mark.slow
@pytest.mark.parametrize("biot", [np.inf, 1, 0.05])
def test_a_fine_bore_far_from_the_crack_passes_the_right_heat(tmp_path, biot):
    bore = fc.HeatFace("bore", temperature="400 K")
    if biot < np.inf:
        bore = fc.HeatFace("bore", film=f"{biot * 40 / 0.4e-3} W/(m**2*K)", ambient="400 K")
    heat = fc.Heat(stress_free="300 K", faces=[bore, fc.HeatFace("rim", temperature="300 K")])
    faces = {"bore": (0.4, 0, 2), "rim": (0, 50, 2)}
    mesh, found = solved(part_model(tmp_path, BORED, faces, (0, 40, 4), heat))
    r = np.hypot(*mesh.points[:, :2].T)
    exact, far = 100 * np.log(0.05 / r) / (np.log(125) + 1 / biot), (r > 0.015) & (r < 0.035)
    assert found.shapes[0, far].sum() == approx(exact[far].sum(), rel=0.005)


@pytest.mark.slow
def test_the_error_between_two_held_faces_is_not_taken_for_zero(tmp_path):
    """The extremes are prescribed, so they are the same on every mesh."""
    held = [fc.HeatFace("bore", temperature="400 K"), fc.HeatFace("rim", temperature="300 K")]
    heat, faces = fc.Heat(stress_free="300 K", faces=held), {"bore": (0.4, 0, 2), "rim": (0, 50, 2)}
    model = part_model(tmp_path, BORED, faces, (0, 40, 4), heat)
    found = fc.uncracked_stress(model, mesh=fc.MeshSettings()).uncracked
    summary, r = found.heat["heat"], np.hypot(*found.fields.points[:, :2].T)
    exact, far = 100 * np.log(0.05 / r) / np.log(125), (r > 0.015) & (r < 0.035)
    error = (found.fields.temperature["heat"] - 300)[far].sum() / exact[far].sum() - 1
    assert abs(error) < summary.stress_error
    assert summary.temperature_error > 0


SPOTTED = """Sphere(1) = {0, 0, 0, 50, 0, Pi/2}; Disk(100) = {0, 0, 0, 0.5};
    BooleanFragments{Volume{1}; Delete;}{Surface{100}; Delete;}"""


@pytest.mark.slow
def test_the_heat_from_a_small_patch_spreads_as_from_a_point(tmp_path):
    """Under a held dome, the mean over a hemisphere is that of a point source."""
    flow, r, outer = 8.0, 0.5e-3, 0.05
    spot = fc.HeatFace("spot", flux=f"{flow / (np.pi * r**2)} W/m**2")
    heat = fc.Heat(stress_free="300 K", faces=[spot, fc.HeatFace("dome", temperature="300 K")])
    faces = {"spot": (0, 0, 0), "dome": (0, 30, 40)}
    mesh, found = solved(part_model(tmp_path, SPOTTED, faces, (0, 35, 0), heat))
    distance = np.linalg.norm(mesh.points, axis=1)
    far = (distance > 0.01) & (distance < 0.03)
    exact = flow / (2 * np.pi * 40) * (1 / distance[far] - 1 / outer)
    assert found.shapes[0, far].sum() == approx(exact.sum(), rel=0.005)
