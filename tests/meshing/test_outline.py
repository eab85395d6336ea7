import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from femcrack.errors import CrackLeavesBody
from femcrack.geometry.bar import exit_angle
from femcrack.geometry.front import CrackPlane, EllipticalFront
from femcrack.meshing.outline import exit_slope, outline_of
from femcrack.meshing.section import CrackSection

PLANE = CrackPlane(np.zeros(3), np.eye(3))
STRIP = [-10, 10, 10 + 4j, -10 + 4j]


def circle(centre, radius):
    return centre + radius * np.exp(1j * (0.1 + np.linspace(0, 2 * np.pi, 1081)[:-1]))


def section(*loops):
    parts = [CrackSection.of_loop(np.array(loop, complex)) for loop in loops]
    return CrackSection(
        *(np.concatenate([getattr(p, key) for p in parts]) for key in vars(parts[0]))
    )


def outline(kind, a, c, *loops, curvature=0.0, bend=0.0):
    return outline_of(kind, EllipticalFront(a, c, bend), section(*loops), PLANE, curvature)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.floats(0.01, 3.9), st.floats(0.01, 9.9), st.sampled_from([1, -1]), st.floats(-6, 6))
def test_a_flat_surface_leaves_half_an_ellipse(a, c, order, power):
    scale = 10**power
    found = outline("surface", a * scale, c * scale, scale * np.array(STRIP)[::order])
    assert found.span == approx((0, np.pi), abs=1e-9)
    assert found.area == approx(np.pi * a * c * scale**2 / 2, rel=1e-4)


def test_a_corner_leaves_a_quarter_and_the_inside_all():
    corner = outline("corner", 2, 3, [0, 10, 10 + 4j, 4j])
    assert (corner.span, corner.area) == (approx((0, np.pi / 2)), approx(1.5 * np.pi, rel=1e-4))
    assert outline("embedded", 1, 3, np.subtract(STRIP, 2j)).area == approx(3 * np.pi, rel=1e-4)


@pytest.mark.parametrize(("a", "c"), [(1, 1), (2, 9), (7, 4)])
def test_a_bar_and_a_bore_cut_the_ellipse_where_algebra_says(a, c):
    angle = exit_angle(a, c, 10)
    bar = outline("surface", a, c, circle(5j, 5), curvature=0.2)
    assert bar.span == approx((angle, np.pi - angle), abs=1e-3)
    bore = outline("surface", a, c, circle(-5j, 5), circle(0, 99), curvature=-0.2)
    assert bore.span == approx((-angle, np.pi + angle), abs=1e-3)
    way = section(circle(5j, 5)).walk(0j)[0]
    assert exit_slope(EllipticalFront(a, c), way) == approx(angle, abs=1e-3)


def test_short_sides_beside_a_centre_that_is_off_the_outline_are_no_other_face():
    fine = np.linspace(-0.01, 0.01, 41) + 1e-5j
    found = outline("surface", 1, 2, [-10, *fine, *STRIP[1:]])
    assert found.area == approx(np.pi, rel=1e-4)


def test_a_bent_ellipse_has_the_area_of_its_solid_of_revolution():
    found = outline("surface", 1, 12, circle(5j, 5), circle(5j, 3), curvature=0.2, bend=0.2)
    assert found.span == approx((0, np.pi), abs=1e-3)
    assert found.area == approx(np.pi * 12 / 2 * (1 - 0.2 * 4 / (3 * np.pi)), rel=1e-3)


def test_a_long_crack_fits_in_an_acute_corner():
    found = outline("corner", 1, 5, [0, 10 + 4j, 4j])
    assert found.span == approx((np.arctan(2), np.pi / 2))


def test_material_past_a_hole_is_not_crack():
    beside = [-9, -1, -1 + 4j, -9 + 4j]
    assert outline("corner", 2, 3, [0, 10, 10 + 4j, 4j], beside).area == approx(1.5 * np.pi, 1e-4)


ROUNDED = [
    -10,
    *(2.8 + 0.2j - 0.2j * np.exp(1j * np.linspace(0, np.pi / 2, 271))),
    3 + 9j,
    -10 + 9j,
]


@pytest.mark.parametrize(
    ("kind", "a", "c", "loops"),
    [
        ("surface", 4.001, 2, [STRIP]),
        ("surface", 2, 10.001, [STRIP]),
        ("surface", 3, 3, [STRIP, circle(1 + 1j, 0.01)]),
        ("surface", 3, 3, [STRIP, circle(3.2j, 0.21)]),
        ("surface", 3, 3.5, [ROUNDED]),
        ("surface", 3, 3.5, [[-10, 2.8, 3 + 0.2j, 3 + 9j, -10 + 9j]]),
        ("surface", 3, 3, [circle(-1j, 1), circle(0, 99)]),
        ("corner", 4.1, 3, [[0, 10, 10 + 4j, 4j]]),
        ("embedded", 2.001, 3, [np.subtract(STRIP, 2j)]),
        ("embedded", 1, 3, [np.subtract(STRIP, 2j), circle(1, 0.1)]),
    ],
)
def test_another_face_is_noticed(kind, a, c, loops):
    with pytest.raises(CrackLeavesBody, match=r"another face of the body near \(.*\) mm"):
        outline(kind, a, c, *loops)


def test_the_end_of_the_front_advances_as_asked():
    a, c, angle, step = 2.0, 5.0, 0.7, 1e-7
    curve = EllipticalFront(a, c)
    by_depth, by_end = curve.length_rate(angle)
    grown = EllipticalFront(a + step, c + by_depth * step + by_end * 3 * step)
    point, outward, _, _ = curve.shape(np.array(angle))
    assert abs(grown.normalised(point + 3 * step * outward)) == approx(1, abs=1e-3 * step)
