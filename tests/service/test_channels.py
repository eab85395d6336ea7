"""Several loads, each on its own column. The `rainflow` package is the independent count."""

import gc
from dataclasses import replace

import numpy as np
import pytest
import rainflow
from analysis.verdict_cases import HANDBOOK, PARIS, STRIP, steel, tada
from pytest import approx
from scipy.integrate import quad

import femcrack as fc
from femcrack.service.channel_count import ChannelCount
from femcrack.service.history import TransientHistory
from femcrack.service.long_history import paired_instants
from femcrack.service.loops import OwnCycle, minor_loops
from femcrack.service.rainflow import cycle_instants

LOADS = {"pull": fc.Tension("50 MPa"), "bend": fc.Bending("80 MPa"), "dead": fc.Tension("20 MPa")}
MODEL = fc.Model(STRIP, fc.ThroughCrack("5 mm"), steel(), loads=LOADS)
CHANNELS = {"pull": "F", "bend": "M"}


def cube_sum(series):
    """Of the tensile ranges of a repeated history."""
    closed = np.roll(series, -series.argmax())
    cycles = np.array([each[:3] for each in rainflow.extract_cycles(np.append(closed, closed[0]))])
    low, high = (np.maximum(cycles[:, 1] + sign * cycles[:, 0] / 2, 0) for sign in (-1, 1))
    return (high - low) ** 3 @ cycles[:, 2]


@pytest.mark.parametrize("instants", [40, pytest.param(60_000, marks=pytest.mark.slow)])
def test_k_is_summed_and_then_counted(instants):
    force, moment = np.random.default_rng(instants).normal(0, 0.4, (2, instants))
    service = fc.MultiChannel(
        {"F": force, "M": moment}, CHANNELS, steady="dead", final_depth="25 mm", method="integrate"
    )

    def per_metre(a):
        k = (50 * force + 20) * tada(a) + 80 * moment * tada(a, bending=True)
        return 1 / (1e-11 * cube_sum(k))

    nodes, weights = np.polynomial.legendre.leggauss(8)
    depths = 5e-3 * 5 ** ((nodes + 1) / 2)
    exact = np.log(5) / 2 * weights @ [a * per_metre(a) for a in depths]
    life = fc.life(replace(MODEL, material=steel(200)), PARIS, service, sif=HANDBOOK).life
    assert life.repeats == approx(exact, rel=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_the_maximum_is_exact_and_the_damage_close_in_any_direction(seed):
    rng = np.random.default_rng(seed)
    channels = 1 + seed % 6
    factors = (rng.uniform if seed % 2 else rng.normal)(
        size=(60_000 if seed == 2 else 6000, channels)
    )
    factors = factors * 10.0 ** rng.integers(-4, 5, channels) + rng.normal(size=channels)
    factors[:, -1] = factors[:, 0] * 3 if seed % 4 == 3 else factors[:, -1]
    count, weights = ChannelCount(factors), rng.normal(size=(4, channels)) / factors.std(axis=0)
    sums = weights @ factors.T
    assert count.maximum(weights) == approx(sums.max(axis=1), rel=1e-12)
    first, second, counts = count.cycles(weights)
    exact = [cube_sum(series - series.min()) for series in sums]
    assert (abs(first - second) ** 3 * counts).sum(axis=1) == approx(exact, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("retardation", [None, fc.Wheeler(exponent=1.5)])
def test_one_load_in_two_channels_is_its_sequence_in_order_too(sign, retardation):
    rng = np.random.default_rng(0)
    whole = rng.normal(0, 0.6, 30_000) * np.linspace(0.3, 1.5, 30_000)
    part, loads = (
        rng.normal(0, 1, len(whole)),
        {"a": fc.Tension("90 MPa"), "b": fc.Tension("90 MPa")},
    )
    model = replace(MODEL, loads=loads, material=steel(120))
    keys = {"retardation": retardation, "final_depth": "8 mm"}
    split = fc.MultiChannel({"x": part, "y": whole - part}, {"a": "x", "b": "y"}, **keys)
    single = fc.VariableAmplitude("a", fc.Spectrum.from_sequence(sign * whole), **keys)
    signed = replace(model, loads={"a": fc.Tension(f"{sign * 90} MPa")})
    lives = [fc.life(m, PARIS, s, sif=HANDBOOK).life for m, s in ((model, split), (signed, single))]
    assert [life.method for life in lives] == ["cycle_by_cycle"] * 2
    assert lives[0].cycles == approx(lives[1].cycles, rel=2e-4)


def test_channels_from_a_file_with_units(strip_case, tmp_path, result_json):
    (tmp_path / "log.csv").write_text("time,Gauge (MPa),bend\n0,0,0\n1,42.6,-1\n2,0,0\n3,21.3,1\n")
    service = {"load": None, "ratio": None, "spectrum": "log.csv", "final_depth": "20 mm"}
    service["channels"] = {"pull": "Gauge", "bow": "bend"}
    loads = {"bow": {"kind": "bending", "stress": "10 MPa"}}
    fc.run(
        strip_case(sif={"source": "handbook"}, loads=loads, service=service),
        tmp_path / "out",
        report=False,
    )

    def per_metre(a):
        pull, bow = tada(a, 0.052), 10 * tada(a, 0.052, bending=True)
        return 1 / (1.5e-10 * ((42.6 * pull - bow) ** 3 + (21.3 * pull + bow) ** 3))

    saved = result_json(tmp_path / "out")
    assert saved["life"]["cycles"] == approx(2 * quad(per_metre, 0.01775, 0.02)[0], rel=1e-5)
    assert saved["spectrum"]["pull"] == approx(
        {"cycles": 2, "peak": 2, "valley": 0, "largest_range": 2}
    )
    assert fc.load(tmp_path / "out").service.cycles_per_repeat == 2


@pytest.mark.parametrize(
    ("columns", "channels", "words"),
    [
        ({"F": [0, 1]}, {"pul": "F"}, "Did you mean 'pull'"),
        ({"F": [0, 1]}, {"pull": "G"}, "no column 'G'"),
        ({"F": [1, 1]}, {"pull": "F"}, "ever changes"),
        ({"F": [0, np.nan]}, {"pull": "F"}, "not a finite"),
        ({"F": [0, 1], "M": [0, 1, 2]}, CHANNELS, "as many numbers"),
    ],
)
def test_bad_channels(columns, channels, words):
    service = fc.MultiChannel({name: np.array(x) for name, x in columns.items()}, channels)
    with pytest.raises(fc.InputError, match=words):
        fc.life(MODEL, PARIS, service, sif=HANDBOOK)


def test_a_second_quench_within_a_heat_cycle_is_counted():
    k = np.array([[0, 10, 2, 8, 0], [0, 4, 3, 2, 1]], float).T
    own = OwnCycle(k.min(axis=0), minor_loops(k))
    counted = TransientHistory(("heat",), steady=("dead",)).cycles(
        {"heat": k.max(axis=0), "dead": np.ones(2)}, own
    )
    assert counted.maximum[0].tolist() == [11, 9]
    assert (counted.maximum - counted.minimum).tolist() == [[10, 6], [4, 0]]


@pytest.mark.slow
def test_two_quenches_in_a_cycle_halve_its_life():
    def life(quenches):
        def stage(name, ambient):
            face = fc.HeatFace("front", film="2000 W/(m**2*K)", ambient=ambient)
            return fc.HeatStage(name, "20 s", faces=(face,))

        stages = [stage(f"{n} {t}", f"{t} degC") for n in range(quenches) for t in (300, 20)]
        heat = fc.Heat(
            stress_free="20 degC", initial="20 degC", stages=stages, repeat="until_settled"
        )
        strip = fc.Sent(width="20 mm", thickness="5 mm", length="60 mm")
        model = fc.Model(strip, fc.ThroughCrack("2 mm"), fc.Material("GGG50"), loads={"h": heat})
        service = fc.ConstantAmplitude("h", final_depth="2.5 mm")
        law = replace(PARIS, negative_ratio="full_range")
        return fc.life(model, law, service, sif=fc.SifSettings(tolerance=0.01)).cycles

    assert life(2) == approx(life(1) / 2, rel=0.02)


def test_a_run_frees_its_counts_without_waiting_for_the_garbage_collector():
    def counts_alive():
        return sum(type(each) is ChannelCount for each in gc.get_objects())

    force, moment = np.random.default_rng(0).normal(0, 0.4, (2, 40))
    service = fc.MultiChannel({"F": force, "M": moment}, CHANNELS, final_depth="25 mm")
    gc.disable()
    try:
        before = counts_alive()
        fc.life(MODEL, PARIS, service, sif=HANDBOOK)
        assert counts_alive() == before
    finally:
        gc.enable()


def test_all_the_cracks_of_a_run_keep_one_count_of_cycles():
    """The ripple makes cycles of its own only where the crack is deep enough to feel it more."""
    ramp = np.append(np.linspace(0, 1, 101), np.linspace(1, 0, 101)[1:-1])
    columns = {"M": ramp, "F": 0.0148 * (np.arange(200) % 2)}
    service = fc.MultiChannel(columns, CHANNELS, final_depth="30 mm", method="integrate")

    def run(depth, **more):
        return fc.life(MODEL.resized(depth), PARIS, service, sif=HANDBOOK, **more)

    shallow, deep = run(2e-3), run(0.02)
    assert (shallow.service.cycles_per_repeat, deep.service.cycles_per_repeat) == (
        1,
        approx(100, abs=1),
    )
    found = run(2e-3, find=fc.Find(required_life=deep.life.repeats)).found
    assert found["largest_initial_crack"].depth == approx(0.02, rel=1e-4)


def test_the_compiled_count_pairs_the_same_instants_ties_and_all():
    rng = np.random.default_rng(0)
    for _ in range(500):
        levels = rng.integers(0, rng.integers(1, 12), rng.integers(1, 300)).astype(float)
        found = paired_instants(levels, 0.0, 0.25)
        assert np.array_equal(found, cycle_instants(levels))
