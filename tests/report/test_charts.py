"""Each chart holds its result's numbers, in the units of its labels; and any chart is drawn."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import femcrack as fc
from femcrack.archive import read_archive, write_archive
from femcrack.chart import Band, Bars, Chart, Rule, Series, Span
from femcrack.report.charts import growth, heat, intensity, risk
from femcrack.report.charts.beach_marks import beach_marks, material_bands
from femcrack.report.charts.renderer import chart_figure
from femcrack.results.tags import TAGS

SAVED = Path(__file__).parents[1] / "formats" / "1"
EVERY_MARK = Chart(
    "Every mark",
    "x",
    "y",
    (Series("series", (1, 2), (3, 4)),),
    marks=(
        Band("band", (1, 2), (2, 3), (4, 5), "#112233"),
        Rule("rule", "x", 1.5, "dashed", "#112233"),
        Span("span", "y", (2, 3), "#112233"),
    ),
    x_limits=(0, None),
)


@pytest.fixture(scope="module")
def cooled():
    return fc.load(SAVED / "heat")


@pytest.fixture(scope="module")
def scattered():
    return fc.load(SAVED / "scatter")


def labelled(chart):
    return {each.label: each for each in (*chart.series, *chart.marks)}


def drawn(chart):
    return chart_figure(chart, 3.6).axes[0]


def test_k_along_the_front_has_both_methods_and_the_error_estimate(cooled):
    ((load, front),) = cooled.sif.items()
    chart = intensity.along_front(cooled, load)
    integral, matching = (labelled(chart)[n] for n in ("domain integral", "displacement matching"))
    assert (integral.x, integral.y) == (approx(np.degrees(cooled.angle)), approx(front.k1 / 1e6))
    assert matching.y == approx(cooled.solution.loads[load].k1_matching / 1e6)
    *zones, band = chart.marks
    assert band.upper - integral.y == approx(front.error_estimate * integral.y.max())
    assert len(zones) == cooled.solution.front.surface_zone.sum() > 0
    assert chart.y_limits[0] < band.lower.min() and band.upper.max() < chart.y_limits[1]


def test_a_uniform_k_looks_uniform(scattered):
    load, front = next(iter(scattered.sif.items()))
    level = replace(front, k1=np.linspace(10e6, 10.001e6, len(front.k1)))
    chart = intensity.along_front(replace(scattered, sif={load: level}), load)
    assert chart.y_limits == approx((9.8, 10.2), rel=1e-3)


def test_each_mode_has_its_own_k_and_colour(cooled):
    ((load, front),) = cooled.sif.items()
    mixed = replace(cooled, sif={load: replace(front, k2=front.k1 / 2, k3=-front.k1 / 4)})
    series = intensity.shear_along_front(mixed, load).series
    assert [each.y for each in series] == [approx(n * front.k1 / 1e6) for n in (1, 0.5, -0.25)]
    assert len({each.colour for each in series}) == 3


def test_k_against_size_has_the_solved_cracks(cooled):
    (load,), curve = cooled.sif, cooled.curve
    lines = labelled(intensity.against_size(cooled, load))
    assert lines["finite elements"].x == approx(1000 * curve.size[:, 0])
    assert lines["finite elements"].y == approx(curve.k[load][:, 0] / 1e6)
    assert lines["minimum in the cycle"].y == approx(curve.k_least[load][:, 0] / 1e6)


def test_a_heat_cycle_is_in_celsius_and_seconds(cooled):
    ((load, summary),) = cooled.uncracked.heat.items()
    lines = labelled(heat.temperatures(cooled, load))
    assert lines["maximum"].y == approx(summary.hottest - 273.15)
    assert lines["minimum"].y == approx(summary.coldest - 273.15)
    history, deepest = cooled.solution.loads[load].history, abs(cooled.angle - np.pi / 2).argmin()
    k = intensity.against_time(cooled, load).series[0]
    assert (k.x, k.y) == (approx(history.time), approx(history.k1[:, deepest] / 1e6))


def test_growth_ends_at_the_life_and_marks_breakthrough_and_toughness(scattered):
    life, chart = scattered.life, growth.size_against_cycles(scattered)
    length = labelled(chart)["half-length c"]
    assert chart.x_label == "Cycles (thousands)"
    assert (length.x[-1], length.y[-1]) == approx((life.cycles / 1e3, life.final_half_length * 1e3))
    assert labelled(chart)["breakthrough"].at == approx(life.breakthrough_cycles / 1e3)
    chart = growth.k_against_cycles(scattered)
    assert chart.series[0].y == approx(life.history.k_max / 1e6)
    assert labelled(chart)["toughness"].at == approx(life.toughness / 1e6)


def test_the_rates_lie_on_the_law(handbook_life):
    (rates,) = growth.rate_against_range(handbook_life).series
    assert rates.y == approx(1e-8 * rates.x**3, rel=1e-3)


def test_beach_marks_run_from_the_initial_to_the_final_front_within_the_plate(handbook_life):
    chart = beach_marks(handbook_life)
    initial, final = (labelled(chart)[name] for name in ("initial", "final"))
    assert np.nanmax([initial.x, initial.y], axis=1) == approx((5, 3))
    length = 1000 * handbook_life.life.final_half_length
    assert np.nanmax([final.x, final.y], axis=1) == approx((length, 7))
    (plate,) = chart.marks
    assert (plate.lower[500], plate.upper[500]) == approx((0, 10))


def test_the_bore_of_a_tube_is_not_filled():
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 721))
    edges = np.c_[circle[:-1], circle[1:]]
    c = np.linspace(-6, 6, 2000)
    walls = np.array(
        [(band.lower, band.upper) for band in material_bands(c, np.r_[5 * edges, 3 * edges])]
    )
    area = np.diff(np.nan_to_num(walls, posinf=0), axis=1).sum() * (c[1] - c[0])
    assert area == approx(np.pi * (5**2 - 3**2), rel=1e-3)


def test_risk_is_that_of_the_samples_and_of_the_inspections(scattered):
    curve, lines = scattered.scatter.failure, labelled(risk.failure_probability(scattered))
    assert lines["samples"].x == approx(curve.cycles / 1e3)
    assert lines["samples"].y == approx(curve.probability)
    assert lines["95 % band"].upper == approx(curve.upper)
    assert lines["nominal life"].at == approx(scattered.cycles / 1e3)
    inspection, lines = scattered.inspection, labelled(risk.inspection_risk(scattered))
    risks = np.interp(1e3 * lines["risk"].x, inspection.intervals, inspection.risks)
    assert lines["risk"].y == approx(risks)
    assert lines["longest interval"].at == approx(inspection.longest_interval / 1e3)


def test_importance_is_in_per_cent_with_the_first_at_the_top(scattered):
    scatter = replace(scattered.scatter, importance={"growth.C": 0.75, "crack.depth": 0.25})
    chart = risk.importance(replace(scattered, scatter=scatter))
    assert chart.marks == (Bars(("growth.C", "crack.depth"), (75, 25)),)
    axes = drawn(chart)
    assert [bar.get_width() for bar in axes.patches] == [75, 25] and axes.yaxis_inverted()
    assert [each.get_text() for each in axes.get_yticklabels()] == ["growth.C", "crack.depth"]


@pytest.mark.parametrize(
    ("logarithmic", "scales"),
    [(False, "linear linear"), (True, "log log"), ("x", "log linear"), ("y", "linear log")],
)
def test_steps_are_drawn_on_either_scale(logarithmic, scales):
    steps = Series("", (1, 10, 1000), (90, 60, 0), "steps")
    axes = drawn(Chart("Exceedances", "Cycles", "Range", (steps,), logarithmic))
    assert f"{axes.get_xscale()} {axes.get_yscale()}" == scales
    corners = axes.lines[0].get_path().vertices
    assert corners[:4].tolist() == [[1, 90], [10, 90], [10, 60], [1000, 60]]
    assert np.isnan(corners[-1, 1]) == scales.endswith("log")


def test_every_label_reaches_the_legend():
    axes = drawn(EVERY_MARK)
    assert [each.get_text() for each in axes.get_legend().texts] == list(labelled(EVERY_MARK))
    assert axes.get_xlim()[0] == 0 and axes.get_xlim()[1] > 2


def test_any_chart_can_be_stored(tmp_path):
    chart = replace(EVERY_MARK, marks=(*EVERY_MARK.marks, Bars(("one",), (1.0,))))
    with (tmp_path / "chart.npz").open("wb") as file:
        write_archive(chart, file, TAGS)
    assert read_archive(tmp_path / "chart.npz", Chart, TAGS) == chart
