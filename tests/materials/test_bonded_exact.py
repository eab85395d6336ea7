"""Bonded solids of two materials, against exact solutions. The constants are assumed.

The tube is Lamé's in plane strain, with the thermal and the spinning terms (Timoshenko and Goodier,
Theory of Elasticity, chapters 4 and 13), and u and σ_r matched at the bond. K is Sneddon's.
"""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from lengths import mm
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import femcrack as fc
from femcrack.units import SI

pytestmark = pytest.mark.slow
BASE = {
    "youngs_modulus": SI(200e9),
    "poisson_ratio": 0.3,
    "expansion": SI(12e-6),
    "density": SI(7800),
    "conductivity": SI(40),
    "specific_heat": SI(500),
}
CLAD = {
    "youngs_modulus": SI(80e9),
    "poisson_ratio": 0.36,
    "expansion": SI(24e-6),
    "density": SI(19000),
    "conductivity": SI(10),
    "specific_heat": SI(130),
}
BORE, BOND, OUTSIDE, PENNY = 0.020, 0.026, 0.042, 0.001
TUBE = """Cylinder(1) = {0, 0, 0, 0, 20, 0, 42}; Cylinder(2) = {0, 0, 0, 0, 20, 0, 26};
Cylinder(3) = {0, 0, 0, 0, 20, 0, 20};
BooleanDifference(4) = {Volume{1}; Delete;}{Volume{2};};
BooleanDifference(5) = {Volume{2}; Delete;}{Volume{3}; Delete;};"""
SLAB = "Box(1) = {0, 0, 0, 30, 30, 16}; Box(2) = {0, 0, 16, 30, 30, 4};"
ROUGH = fc.SifSettings(tolerance=0.02)


def part(folder, text, faces, clad=CLAD):
    (folder / "a.geo").write_text(f'SetFactory("OpenCASCADE");\n{text}')
    materials = [fc.SolidMaterial(2, **clad)] if clad else []
    return fc.Part(folder / "a.geo", unit="mm", solid=[1, 2], faces=faces, materials=materials)


def tube(folder, **loads):
    ends = [fc.Face(at=mm(0, y, 0), normal="y") for y in (0, 20)]
    walls = {"bore": fc.Face(near=mm(0, 10, 20)), "outer": fc.Face(near=mm(0, 10, 42))}
    return fc.Model(
        part(folder, TUBE, {"ends": ends, **walls}),
        fc.EmbeddedCrack("1 mm", "1 mm", at=mm(34, 10, 0), normal="z"),
        fc.Material(**BASE),
        loads=loads,
        supports=[fc.Support("ends", "normal")],
    )


def slab(folder, crack=None, base=BASE, clad=CLAD, supports=(), **loads):
    planes = {"back": (0, "z"), "wetted": (20, "z"), "foot": (0, "y"), "head": (30, "y")}
    faces = {name: fc.Face(at=mm(x, x, x), normal=axis) for name, (x, axis) in planes.items()}
    crack = crack or fc.EmbeddedCrack("1 mm", "1 mm", at=mm(15, 15, 8), normal="y")
    body = part(folder, SLAB, faces, clad)
    return fc.Model(body, crack, fc.Material(**base), loads=loads, supports=supports)


def exact_hoop(pressure=0.0, speed=0.0, rise=lambda r: 0.0):
    """The hoop stress, of the radius and the material's number."""

    def state(r, number, a, b, loaded=1.0):
        m = SimpleNamespace(**(BASE, CLAD)[number])
        mu = m.youngs_modulus / 2 / (1 + m.poisson_ratio)
        lame = 2 * mu * m.poisson_ratio / (1 - 2 * m.poisson_ratio)
        beta, stiff = loaded * (3 * lame + 2 * mu) * m.expansion, lame + 2 * mu
        heat = beta / stiff * quad(lambda s: rise(s) * s, BOND, r)[0] / r**2
        spin = loaded * m.density * speed**2 * r**2 / (8 * stiff)
        hoop = a + b / r**2 + heat - spin
        radial = a - b / r**2 - heat + beta / stiff * rise(r) - 3 * spin
        mean = lame * (hoop + radial) - beta * rise(r)
        return np.array([1e11 * hoop, mean + 2 * mu * radial, mean + 2 * mu * hoop])

    def misfit(c, loaded):
        jump = state(BOND, 0, *c[:2], loaded) - state(BOND, 1, *c[2:], loaded)
        bore = state(BORE, 1, *c[2:], loaded)[1] + loaded * pressure
        return [*jump[:2], bore, state(OUTSIDE, 0, *c[:2], loaded)[1]]

    matrix = np.transpose([misfit(row, 0.0) for row in np.eye(4)])
    constants = -np.linalg.solve(matrix, misfit(np.zeros(4), 1.0)).reshape(2, 2)
    return np.vectorize(lambda r, number: state(r, number, *constants[number])[2])


def check_tube(result, name, hoop):
    k, fields = result.sif[name], result.solution.fields
    assert k.k1.mean() == approx(2 * hoop(0.034, 0) * np.sqrt(PENNY / np.pi), rel=0.01)
    x, _, z = fields.points.T
    (xx, _, zz, _, _, xz), radius = fields.stress[name].T, np.hypot(x, z)
    found = (xx * z**2 + zz * x**2 - 2 * xz * x * z) / radius**2
    jump = abs(hoop(BOND, 0) - hoop(BOND, 1))
    for number in (0, 1):
        nodes = np.unique(fields.cells[fields.materials == number])
        on_bond = nodes[abs(radius[nodes] - BOND) < 1e-6]
        assert np.median(found[on_bond]) == approx(hoop(BOND, number), abs=0.03 * jump)


def test_a_clad_tube_under_pressure_a_uniform_rise_and_spin(tmp_path):
    warm = fc.Temperature(along="y", at=mm(0, 20), values=["400 K"] * 2, stress_free="300 K")
    loads = {"bore": fc.Pressure("50 MPa", on="bore"), "warm": warm}
    model = tube(tmp_path, **loads, spin=fc.Rotation(SI(3000), axis="y"))
    result = fc.stress_intensity(model, sif=ROUGH)
    check_tube(result, "bore", exact_hoop(pressure=50e6))
    check_tube(result, "warm", exact_hoop(rise=lambda r: 100.0))
    check_tube(result, "spin", exact_hoop(speed=3000.0))


def test_heat_flows_through_a_clad_tube(tmp_path):
    faces = [fc.HeatFace("bore", temperature="500 K"), fc.HeatFace("outer", temperature="300 K")]
    heat = fc.Heat(stress_free="300 K", faces=faces, probes={"bond": mm(0, 10, 26)})
    result = fc.stress_intensity(tube(tmp_path, heat=heat), sif=ROUGH)
    inner, outer = np.log(BOND / BORE) / 10, np.log(OUTSIDE / BOND) / 40
    at_bond = 200 * outer / (inner + outer)
    assert result.uncracked.heat["heat"].probes["bond"] == approx(300 + at_bond, abs=0.3)
    logs = np.log([BORE, BOND, OUTSIDE])
    check_tube(
        result, "heat", exact_hoop(rise=lambda r: np.interp(np.log(r), logs, [200, at_bond, 0]))
    )


def probed(model):
    probes = {str(z): mm(15, 15, z) for z in (0, 16, 20)}
    model = replace(model, loads={"heat": replace(model.loads["heat"], probes=probes)})
    found = fc.uncracked_stress(model, mesh=fc.MeshSettings(order=2)).uncracked.heat["heat"]
    return [each[-1] for each in found.probes.values()]


def test_each_layer_has_its_own_conductivity_against_temperature(tmp_path):
    """The flux through a layer is the difference in ∫ k dT, over its thickness."""

    def layer(properties, cold, hot):
        return properties | {"conductivity": [(SI(300), SI(cold)), (SI(900), SI(hot))]}

    def beyond(start, cold, hot, thickness):
        def passed(end):
            return quad(np.interp, start, end, ([300, 900], [cold, hot]))[0] - 4e5 * thickness

        return brentq(passed, start, 900)

    faces = [
        fc.HeatFace("wetted", flux="4e5 W/m**2"),
        fc.HeatFace("back", film="4000 W/(m**2*K)", ambient="300 K"),
    ]
    heat = fc.Heat(stress_free="300 K", faces=faces)
    model = slab(tmp_path, base=layer(BASE, 50, 20), clad=layer(CLAD, 4, 16), heat=heat)
    bond = beyond(400, 50, 20, 0.016)
    assert probed(model) == approx([400, bond, beyond(bond, 4, 16, 0.004)], abs=0.1)
    short = CLAD | {"conductivity": [(SI(300), SI(10)), (SI(600), SI(10.1))]}
    with pytest.raises(fc.InputError, match="conductivity of solid 2 is given from"):
        probed(slab(tmp_path, clad=short, heat=heat))


def test_a_steady_flux_warms_two_layers_by_their_own_capacities(tmp_path):
    """In the end all points warm at one rate, and each layer's profile is a parabola."""
    faces, stages = [fc.HeatFace("wetted", flux="1e5 W/m**2")], [fc.HeatStage("on", "120 s")]
    heat = fc.Heat(stress_free="300 K", initial="300 K", faces=faces, stages=stages)
    base, clad = 7800 * 500 * 0.016, 19000 * 130 * 0.004
    rate = 1e5 / (base + clad)
    first, second = rate * base * 0.016 / 80, rate * (base + clad / 2) * 0.004 / 10
    in_clad = first + rate * (base / 2 + clad / 6) * 0.004 / 10
    back = 300 + rate * 120 - (base * first / 3 + clad * in_clad) / (base + clad)
    expected = back + np.cumsum([0, first, second])
    assert probed(slab(tmp_path, heat=heat)) == approx(expected, abs=0.05)


def test_the_support_carries_each_solids_own_weight(tmp_path):
    model = slab(tmp_path, supports=[fc.Support("foot", "all")], weight=fc.Gravity())
    statics = fc.stress_intensity(model, mesh=fc.MeshSettings(order=2)).solution.statics
    masses, balance = np.array([7800 * 16, 19000 * 4]) * 0.03**2 * 1e-3, statics.loads["weight"]
    (held,) = balance.reactions
    assert balance.mesh_misfit < 1e-6
    assert held.force[1] == approx(9.80665 * masses.sum(), rel=1e-3)
    assert held.moment[0] == approx(-9.80665 * masses @ [-0.002, 0.008], rel=5e-3)


def test_equal_properties_give_the_k_of_one_material(tmp_path):
    """The domains shrink to keep clear of the bond, and must give the same K."""
    crack = fc.EmbeddedCrack("2 mm", "2 mm", at=mm(15, 15, 13.4), normal="y")
    pull = fc.Tension("100 MPa", on=["foot", "head"])
    one, two = (
        fc.stress_intensity(slab(tmp_path, crack, clad=clad, pull=pull), sif=ROUGH).sif["pull"].k1
        for clad in (None, BASE)
    )
    assert two == approx(one, rel=5e-3)
