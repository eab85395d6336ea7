"""An overload slows only the points that it reaches."""

import numpy as np
import pytest
from paths.flat_cases import PARIS, STEEL, grown, line, mm, plate
from paths.solid_cases import FREE, block
from pytest import approx

import femcrack as fc
from femcrack.growth.cycle_by_cycle import mean_slowing
from femcrack.growth.life import pose
from femcrack.growth.limits import Limits
from femcrack.kmodel import FunctionK

METAL = fc.Material(**STEEL, yield_strength="900 MPa")
WHEELER = fc.Wheeler(exponent=1.4)
ONE_WAY = [(2.5, -1, 1), (1, -1, 200)]
"""Peak, valley and count. Only a point that the load opens has an overload."""


def by_hand(k, blocks, is_wheeler):
    """Wheeler's or Willenborg's model under Paris's law, cycle by cycle, with K in MPa√m."""
    size = end = overload = 0.0
    for _ in range(2):
        start, plain = size, 0.0
        for peak, valley, count in blocks:
            high, low = max(k * peak, k * valley), min(k * peak, k * valley)
            zone = (high / 900) ** 2 / (6 * np.pi)
            plain += count * 1e-11 * (high - max(low, 0)) ** 3
            for _ in range(count):
                if size + zone >= end:
                    end, overload = size + zone, high
                needed = 900 * np.sqrt(6 * np.pi * (end - size))
                fall = 0 if is_wheeler else (min(needed, overload) - high) / (3 - 1)
                share = (zone / (end - size)) ** 1.4 if is_wheeler else 1
                size += share * 1e-11 * max(high - fall - max(low - fall, 0), 0) ** 3
    return (size - start) / plain


@pytest.mark.parametrize("model", [WHEELER, fc.Willenborg(shut_off_ratio=3.0)])
@pytest.mark.parametrize("count", [200, 20_000])
def test_the_mean_slowing_is_that_of_a_count_by_hand(model, count):
    blocks, k = [(1, -1, count), (2, -1, 1)], np.array([8.0, 25, -25])
    service = fc.VariableAmplitude("pull", fc.Spectrum.from_blocks(blocks), retardation=model)
    any_k = FunctionK(lambda load, a: 1e6 + 0 * a, "pull", depth_range=(1e-4, 0.1))
    problem, _ = pose(any_k, PARIS, service, 1e-3, Limits(METAL))
    found = mean_slowing(problem, {"pull": 1e6 * k}, np.full(3, 1e-3))
    assert found == approx([by_hand(each, blocks, model is WHEELER) for each in k], rel=0.01)
    assert found[0] < 0.8
    assert found[2] == approx(1)


def bent_strip(cracks, blocks=ONE_WAY, retardation=WHEELER):
    model = fc.Model(plate(40, 80), cracks, METAL, loads={"pull": fc.Bending("100 MPa")})
    spectrum = fc.Spectrum.from_blocks(blocks)
    service = fc.VariableAmplitude("pull", spectrum, retardation=retardation, final_depth="5 mm")
    return grown(model, service=service)


@pytest.mark.slow
def test_a_crack_is_not_retarded_by_the_overload_of_another():
    right, left = line([21 + 15j, 17 + 15j]), line([-21 - 15j, -17 - 15j])
    alone = [bent_strip(each).cycles for each in (right, left)]
    assert max(alone) > 5 * min(alone)
    both = bent_strip([right, left])
    assert both.cycles == approx(min(alone), rel=0.02)  # each raises the other's K a little
    assert "order_ignored" not in {each.code for each in both.notices}


@pytest.mark.slow
@pytest.mark.parametrize(
    "blocks",
    [[(1, -1, 100_000), (2.6, -1, 1)], [(2.6, -1, 1), (1, -1, 10**8)]],
    ids=["after the other crack's life", "once in a life"],
)
def test_an_overload_that_no_mean_rate_stands_for_is_refused(blocks):
    cracks = [line([21 + 15j, 16.9 + 15j]), line([-21 - 15j, -17 - 15j])]
    with pytest.raises(fc.InputError, match=r"service\.retardation: .* grow each crack alone"):
        bent_strip(cracks, blocks)


@pytest.mark.slow
def test_cracks_that_grow_in_turns_are_doubted_and_then_refused_as_the_turns_lengthen():
    cracks = [line([21 + 15j, 17 + 15j]), line([-21 - 15j, -16.9 - 15j])]
    at_once = bent_strip(cracks, [(1, -1, 1)], None).cycles
    turns = [[(1, 0, count), (0, -1, count)] for count in (100, at_once // 12, at_once)]
    short, longer = (bent_strip(cracks, each, None) for each in turns[:2])
    assert short.cycles == approx(2 * at_once, rel=0.002)
    assert ["order_ignored" in {x.code for x in y.notices} for y in (short, longer)] == [0, 1]
    with pytest.raises(fc.InputError, match=r"service\.spectrum: .* shorter repeat"):
        bent_strip(cracks, turns[2], None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "second", "blocks"),
    [
        (16, 19, [(1, 0, 10**6), (0, -1.8, 10**6)]),
        (15.02, 19, [(0.3, 0, 10**6), (0, -2, 10**6)]),
    ],
    ids=["the lead changes hands", "a slow crack is at its end"],
)
def test_a_crack_that_ends_its_life_in_the_first_block_does_not_wait_for_the_second(
    first, second, blocks
):
    cracks = [line([21 + 15j, first + 15j]), line([-21 - 15j, -second - 15j])]
    assert bent_strip(cracks[0], blocks, None).cycles < blocks[0][2]
    with pytest.raises(fc.InputError, match=r"service\.spectrum"):
        bent_strip(cracks, blocks, None)


@pytest.mark.slow
def test_the_deepest_point_is_not_retarded_by_an_overload_of_the_surface():
    loads = {"pull": fc.Tension("100 MPa"), "bend": fc.Bending("100 MPa")}
    model = fc.Model(block(40, 10, 80), fc.SurfaceCrack(*mm(5, 5)), METAL, loads=loads)
    columns = {"a": np.array([0, 0, 0, *[1, 0] * 200]), "b": np.array([0, 3, *[0] * 401])}
    channels = {"pull": "a", "bend": "b"}
    service = fc.MultiChannel(columns, channels, retardation=WHEELER, final_depth="5.8 mm")
    free = grown(model, FREE, service=service, mesh=fc.MeshSettings(order=2, refinement=0))
    ellipse = grown(model, None, service=service, sif=fc.SifSettings(source="handbook"))
    assert free.cycles == approx(ellipse.cycles, rel=0.15)  # Newman and Raju's K is good to 5 %
