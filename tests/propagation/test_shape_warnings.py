from dataclasses import replace

import numpy as np
import pytest

import femcrack as fc
from femcrack.sif import solve

PARIS = fc.Paris(C=1e-11, n=3, rate_unit="m", k_unit="MPa√m")


def life(load, toughness, source, shape="fixed"):
    material = fc.Material(youngs_modulus="200 GPa", poisson_ratio=0.3, toughness=toughness)
    plate = fc.Plate(width="200 mm", thickness="20 mm", length="400 mm")
    model = fc.Model(plate, fc.SurfaceCrack("2 mm", "2 mm"), material, loads={"it": load})
    service = fc.ConstantAmplitude("it", ratio=0, final_depth="12 mm")
    return model, fc.life(model, PARIS, service, sif=fc.SifSettings(source=source, shape=shape))


@pytest.mark.parametrize("source", ["handbook", "fe"])
def test_a_crack_of_fixed_shape_breaks_at_the_surface_and_warns(source, formula_solves):
    model, result = life(fc.Bending("200 MPa"), "18 MPa√m", source)
    assert result.life.stop == "fracture"
    assert "shape_would_change" in [notice.code for notice in result.notices]
    last = model.resized(result.life.final_depth)
    k = fc.stress_intensity(last, sif=fc.SifSettings(source="handbook")).sif["it"].k1
    assert k[2] == pytest.approx(18e6, rel=0.02)
    assert k[18] < 14e6


def test_a_shape_near_its_balance_gets_no_warning():
    _, result = life(fc.Tension("100 MPa"), "100 MPa√m", "handbook")
    assert result.life.stop == "final_depth"
    assert "shape_would_change" not in [notice.code for notice in result.notices]


@pytest.mark.parametrize(("rise", "warns"), [(0.5, True), (0.1, False)])
def test_an_ellipse_that_would_bulge_between_its_axes_warns(
    rise, warns, formula_solves, monkeypatch
):
    plain = solve.solve_crack

    def bulging(*args, **keys):
        found = plain(*args, **keys)
        bump = 1 + rise * (abs(np.degrees(found.front.tracked_angle) - 30) < 8)
        loads = {name: replace(k, tracked=k.tracked * bump) for name, k in found.loads.items()}
        return replace(found, loads=loads)

    monkeypatch.setattr(solve, "solve_crack", bulging)
    _, result = life(fc.Tension("100 MPa"), "100 MPa√m", "fe", "free")
    assert ("shape_would_change" in [notice.code for notice in result.notices]) == warns
