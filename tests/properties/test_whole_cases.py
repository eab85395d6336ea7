"""Drawn cases, against a separately written oracle and against other ways to write them.

To look into a seed: `python benchmarks/whole_cases.py SEED`.
"""

from collections import Counter
from dataclasses import replace

import pytest
from drawn_cases import oracle
from drawn_cases.generator import FAMILIES, Dice, draw
from drawn_cases.properties import FAILURES, breaches_of, check, lasts
from drawn_cases.rewrites import REWRITES, constant_moved

ENDINGS = (*FAILURES, "at_once", "no_growth", "final_depth", "out_of_range")


def test_the_oracles_rainflow_counts_the_standards_example():
    """ASTM E1049, 5.4.5: ranges of 3, 4, 7 and 9."""
    values = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
    cycles = sorted((values[peak], values[low]) for peak, low in oracle.rainflow(values).items())
    assert cycles == [(1, -2), (3, -1), (4, -3), (5, -4)]


def test_the_draws_hold_every_kind_of_case():
    cases = [draw(seed) for seed in range(100)]
    assert {case.family for case in cases} == set(FAMILIES) - {"table"}
    assert len({(case.form, case.source) for case in cases}) == 8
    assert len({case.law["is"] for case in cases}) == 5
    signs = {
        (load.kind, name in case.steady, load.value > 0)
        for case in cases
        for name, load in case.loads.items()
    }
    assert len(signs) >= 16


@pytest.mark.parametrize("seed", [1003, 1005, 1009, 1015, 1017])
def test_a_few_cases(seed):
    assert not breaches_of([check(seed)])


@pytest.mark.slow
def test_a_channels_mean_counts_as_a_steady_load_does_when_order_is_followed():
    case = replace(draw(347), find={})
    assert (case.family, case.form) == ("embedded", "channels")
    lives = [constant_moved(case, Dice(seed)).run().cycles for seed in range(3)]
    assert lives == pytest.approx([oracle.life(case).cycles] * 3, rel=5e-4)


@pytest.mark.slow
@pytest.mark.parametrize("share_of_wall", [0.3, 0.9])
def test_the_critical_size_lies_past_breakthrough_whatever_the_final_depth(share_of_wall):
    case = replace(draw(92), find={"critical_size": True}, scatter={}, final_depth=None)
    counted = oracle.life(case)
    assert (case.family, counted.stop) == ("plate", "fracture")
    stopped = replace(case, final_depth=share_of_wall * case.body["thickness"])
    result = stopped.run()
    found = result.found["critical_size"]
    assert (found.depth, found.half_length) == pytest.approx(counted.size, rel=1e-4)
    assert found.depth == pytest.approx(0.8 * case.body["thickness"])
    assert result.cycles == pytest.approx(oracle.life(stopped).cycles, rel=1e-3)


@pytest.mark.slow
def test_the_crack_found_for_a_life_lasts_it_though_it_counts_fewer_cycles_in_a_repeat():
    case = draw(1159)
    assert (case.form, "required_life" in case.find) == ("channels", True)
    assert not breaches_of([check(1159, rewrites=0)])


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [1583, 1674, 500], ids=["near the threshold", "tips take turns", "so do their zones"]
)
def test_a_short_life_ends_on_the_oracles_step(seed):
    case = replace(draw(seed), find={}, scatter={})
    assert case.run().cycles == pytest.approx(oracle.life(case, fineness=10).cycles, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [874, 965])
def test_samples_are_integrated_as_closely_where_cycles_cross_a_sharp_threshold(seed):
    case = replace(draw(seed), find={}, scatter={}, assessments={})
    samples = replace(case, scatter={"service.load_factor": 0.0}).run().scatter.cycles
    assert samples == pytest.approx(case.run().cycles, rel=5e-4)


@pytest.mark.slow
def test_samples_follow_a_crack_whose_shape_changes_fast_in_bending():
    assert not breaches_of([check(2099)])


@pytest.mark.slow
def test_the_last_repeat_of_hundreds_still_sets_the_shape_at_fracture():
    assert not breaches_of([check(5163, rewrites=0)])


def test_a_life_that_ends_where_a_tabled_k_is_nearly_flat():
    """K rises by 0.8 % in the whole life, so 0.01 % of K is 1 % of the life."""
    assert not breaches_of([check(5457, rewrites=0)])


@pytest.mark.slow
def test_a_crack_that_just_misses_the_laws_asymptote_says_so():
    """Its K rises to 99.96 % of Forman's Kf, and falls again."""
    case = replace(draw(3379), assessments={})
    result = case.run()
    assert "nearly_fractures" in {notice.code for notice in result.notices}
    assert result.cycles == pytest.approx(oracle.life(case).cycles, rel=0.005)
    tougher = replace(case, law=case.law | {"Kf": 1.5 * case.law["Kf"]})
    assert "nearly_fractures" not in {notice.code for notice in tougher.run().notices}


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1969, 3612])
def test_a_trial_life_too_long_to_count_out_does_not_end_the_search(seed):
    case = draw(seed)
    found = case.run().found["largest_initial_crack"]
    assert found.depth > 0
    assert not list(lasts(case, found))


@pytest.mark.slow
def test_a_slow_retarded_crack_beside_its_stop_is_counted_out():
    assert not breaches_of([check(5806, rewrites=0)])


@pytest.mark.slow
def test_tied_peaks_keep_their_order_when_a_load_is_split_into_channels():
    assert not breaches_of([check(6121)])


def test_breakthrough_at_the_very_end_of_ks_range_is_found_in_any_units():
    found = draw(6816).run().found["smallest_failing_crack"]
    assert found.reason == "breakthrough"
    assert found.depth == pytest.approx(0.8 * draw(6816).body["thickness"])


@pytest.mark.slow
def test_channels_are_summed_where_the_crack_goes_though_its_depth_stands_still():
    case = replace(draw(9244), find={})
    assert case.run().cycles == pytest.approx(oracle.life(case).cycles, rel=5e-4)
    # That life is a staircase, in steps of up to 0.4 %. A slower one is smooth.
    slow = replace(case, law=case.law | {"C": case.law["C"] / 30}, scatter={})
    assert slow.run().cycles == pytest.approx(oracle.life(slow).cycles, rel=5e-4)


@pytest.mark.slow
def test_lives_end_in_every_way_and_the_oracle_agrees():
    verdicts = [check(seed, rewrites=0) for seed in range(100, 300)]
    assert not breaches_of(verdicts)
    endings = Counter(verdict.ending for verdict in verdicts)
    assert min(endings[ending] for ending in ENDINGS) >= 0.03 * len(verdicts), endings
    assert endings["at_once"] + endings["no_growth"] < 0.4 * len(verdicts)


@pytest.mark.slow
def test_every_property_holds():
    verdicts = [check(seed) for seed in range(50)]
    assert not breaches_of(verdicts)
    checked = Counter(name for verdict in verdicts for name in verdict.breaches)
    assert len(checked) == len(REWRITES) + 4


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_cases_with_k_from_finite_elements(seed):
    assert not breaches_of([check(seed, solved=True, rewrites=2)])
