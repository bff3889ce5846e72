"""Sources in ducts and radiated power, against their equations and independent values."""

import json

import numpy as np
import pytest
from scipy import special

import made_up
from leeward_post import exact, open_result
from leeward_post.exact import Contour, Cylinder, Duct, Impedance, PlaneWave, Source
from leeward_post.solution import Solution

CENTER, WIDTH = (0.1, 0.45), 0.08
SOURCES = [
    Source(CENTER, WIDTH),
    Source(CENTER, WIDTH, "dipole", 2.0, angle=25),
    Source(CENTER, WIDTH, "quadrupole", angle=25),
    Source(CENTER, WIDTH, "quadrupole", angle=25, lateral=True),
]
X, Y = np.array([0.1, -0.5, 0.7, 3]), np.array([0.95, 0.1, 0.5, 0.8])
LININGS = [Impedance(1, 0.1), Impedance(0, 0, 9), Impedance(0, 0.2), Impedance(0)]


def slope(function, step=1e-3):
    near, far = (function(h) - function(-h) for h in (step, 2 * step))
    return (8 * near - far) / (12 * step)


@pytest.mark.parametrize(("omega", "size"), [(3, 0.023512), (2.5, 0.0093434)])
def test_a_monopole_below_cut_on_has_the_tabulated_amplitude(omega, size):
    found = Duct((0, 1)).pressure(0.8, 0, Source((0, 0.25), 0.08), omega)
    assert abs(found) == pytest.approx(size, rel=3e-5)


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("upright", [False, True])
def test_the_modes_sum_to_the_images_where_damping_makes_those_converge(source, upright):
    k, (x, y) = 7 + 1j, (Y, X) if upright else (X, Y)
    center = np.array(CENTER[::-1] if upright else CENTER)
    shift, normal = (np.array([1, 0]), 0) if upright else (np.array([0, 1]), 90)

    def free(place, angle=source.angle, sign=1):
        kind = source.type, sign * source.amplitude, angle, source.lateral
        return Source(tuple(place), WIDTH, *kind).wave(k)(x, y)

    mirrored = 2 * normal + 180 - source.angle, -1 if source.lateral else 1
    row = sum(free(center + n * shift) for n in range(-30, 31))
    walls = sum(
        free(center + 2 * n * shift) + free(center + 2 * (n - 0.45) * shift, *mirrored)
        for n in range(-15, 16)
    )
    placed = Source(
        tuple(center), WIDTH, source.type, source.amplitude, source.angle, source.lateral
    )
    for periodic, expected in ((True, row), (False, walls)):
        found = Duct((0, 1), periodic=periodic, upright=upright).pressure(x, y, placed, k)
        assert found == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("mach", [(0.5, 0), (-0.3, 0.4)])
def test_in_a_flow_they_sum_to_the_convected_images(source, mach):
    k, kind = 7 + 1.5j, (source.type, source.amplitude, source.angle, source.lateral)
    row = (Source((0.1, 0.45 + 2 * n), WIDTH, *kind) for n in range(-12, 13))
    expected = sum(exact.convected_source(X, Y, each, k, mach) for each in row)
    duct = Duct((0, 2), periodic=True)
    assert duct.pressure(X, Y, source, k, mach) == pytest.approx(expected, rel=1e-5)
    limit = duct.pressure(X, Y, source, 7 + 1e-9j, mach)
    assert duct.pressure(X, Y, source, 7, mach) == pytest.approx(limit, rel=1e-6)


@pytest.mark.parametrize("source", SOURCES)
def test_a_lining_that_is_nearly_rigid_gives_the_rigid_duct(source):
    found = Duct((0, 1), (None, 1e10)).pressure(X, Y, source, 7)
    assert found == pytest.approx(Duct((0, 1)).pressure(X, Y, source, 7), rel=1e-6)


@pytest.mark.parametrize("lining", LININGS)
def test_a_lined_duct_meets_its_equation_and_its_walls_and_sends_power_outwards(lining):
    k, duct = 7, Duct((0, 1), (None, lining))

    def p(x, y):
        return duct.pressure(x, y, SOURCES[0], k)

    steps, weights = 2e-3 * np.arange(-2, 3), np.array([-1, 16, -30, 16, -1]) / (12 * 2e-3**2)
    laplacian = weights @ (p(0.12 + steps, 0.5) + p(0.12, 0.5 + steps))
    assert -laplacian - k**2 * p(0.12, 0.5) == pytest.approx(k * 0.5 ** (29 / 64), rel=1e-5)
    bottom, top = slope(lambda h: p(0.6, np.array([0, 1]) + h), 2e-5)
    assert abs(bottom) < 1e-6
    assert lining(k) * top == pytest.approx(1j * k * p(0.6, 1), abs=1e-6)
    y, weights = special.roots_legendre(30)
    for x in (-2, 2):
        velocity = slope(lambda h, x=x: p(x + h, (y + 1) / 2)) / (1j * k)
        assert x * weights @ (p(x, (y + 1) / 2) * velocity.conj()).real > 0


def test_far_along_a_lined_duct_only_its_least_damped_mode_is_left():
    duct = Duct((0, 0.9), (None, Impedance(3, 0, 1.54)))
    near, far = duct.pressure([8, 9], 0, Source((0, 0.45), 0.08), 2.2)
    assert np.log(far / near) / 1j == pytest.approx(2.21050 + 0.18608j, abs=1e-5)


def test_a_source_centred_on_a_wall_is_half_in_the_fluid():
    source = Source((0.1, 1), WIDTH)
    expected = Duct((-1, 1), periodic=True).pressure(X, Y, source, 7)
    for linings in ((None, None), (1e10, None)):
        assert Duct((0, 1), linings).pressure(X, Y, source, 7) == pytest.approx(expected, rel=1e-6)


def test_a_duct_with_a_closed_end_is_read_from_the_case(tmp_path):
    source = {"type": "dipole", "center": [0, 0.4], "half_width": 0.08, "angle": 30, "omega": 7}
    grid = made_up.box((-1, 2), (0, 1), imin="wall", jmin="wall", jmax="symmetry")
    run = made_up.write(tmp_path, grid, {"grid": {"type": "box"}, "sources": [source]})
    with open_result(run) as result:
        p = Solution(result).tone(7).pressure
    where, normals = np.array([-1 + 0.3j, 0.6, 0.9 + 1j]), np.array([1, 1j, 1j])
    assert abs(slope(lambda h: p(where + h * normals))).max() < 1e-8 < 1e-3 < abs(p(where)).min()


@pytest.mark.parametrize(("mach", "gain"), [(0, 1), (0.6, 1.25)])
def test_a_compact_monopole_radiates_the_work_that_it_does(mach, gain):
    """That is Q²ω/8β, from Im G at the source: the potential's Green's function is iH₀/4β."""
    source, angles = Source((0.3, 0.2), 1e-4), np.arange(360)
    pattern = exact.convected_far_field(angles, source, 5, (0, mach))
    strength = np.pi * 1e-8 / np.log(2)
    power = exact.far_field_power(angles, pattern, (0, mach))
    assert power / (strength**2 * 5 / 8) == pytest.approx(gain, rel=1e-5)


@pytest.mark.parametrize(("power", "error"), [(1.539e-3, 0), (3.078e-3, 1)])
def test_the_power_over_a_ground_leaves_out_the_image(post, tmp_path, power, error):
    source = {"type": "monopole", "center": [0, 0.6], "half_width": 0.1, "omega": 6}
    case, grid = {"grid": {"type": "box"}, "sources": [source]}, made_up.box(y=(0, 2), jmin="wall")
    made_up.write(tmp_path, grid, case, omega=("omega", [6.0]), radiated_power=("omega", [power]))
    found = json.loads(post("verify", tmp_path, "--json").out)["error"]
    assert found == pytest.approx(error, abs=1e-3)


@pytest.mark.parametrize("lining", [None, Impedance(1, 0.1)])
def test_the_boundary_integral_gives_the_pressure_on_the_wall(lining):
    wall = 0.5 * (1 + 1e-5 * np.cos(np.arange(9))) * np.exp(1j * np.arange(9))
    found, expected = (
        exact.scatter(PlaneWave(8, 20), [body]).total(wall.real, wall.imag)
        for body in (Contour.ellipse((0.5, 0.5), impedance=lining), Cylinder(0.5, impedance=lining))
    )
    assert found == pytest.approx(expected, abs=1e-7)
