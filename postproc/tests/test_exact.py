"""The exact solutions, against tabulated values, their own equations and each other."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from leeward_post import exact
from leeward_post.exact import Contour, Cylinder, Impedance, PlaneWave, Source, scatter

ANGLES = np.arange(0.0, 360, 15)
COS, SIN = np.cos(np.radians(ANGLES)), np.sin(np.radians(ANGLES))
SOURCES = [
    Source((2, 1), 0.1),
    Source((2, 1), 0.1, "dipole", 2.0, angle=25),
    Source((2, 1), 0.1, "quadrupole", angle=25),
    Source((2, 1), 0.1, "quadrupole", angle=25, lateral=True),
]


def assert_close(computed, expected, tolerance):
    assert np.abs(computed - expected).max() <= tolerance * np.abs(expected).max()


def slope(function, step=1e-4):
    near, far = (function(h) - function(-h) for h in (step, 2 * step))
    return (8 * near - far) / (12 * step)


def test_pulse_starts_as_a_gaussian_and_follows_dawson_at_its_centre():
    x, t = np.linspace(-3, 3, 41), np.linspace(0, 6, 31)
    assert_close(exact.pulse(x, 0, 0, (1, 0), 0.5), 2 ** (-4 * (x - 1) ** 2), 1e-11)
    s = np.sqrt(np.log(2)) * t / 0.5
    assert_close(exact.pulse(1, 0, t, (1, 0), 0.5), 1 - 2 * s * special.dawsn(s), 1e-11)


def test_pulse_in_flow_conserves_mass():
    x, y, shape = 3 * COS, 2 * SIN, ((0.5, 0), 0.6, (0.4, 0.2))
    rate = slope(lambda h: exact.pulse(x + 0.4 * h, y + 0.2 * h, 2 + h, *shape), 1e-3)
    u_x = slope(lambda h: exact.pulse_velocity(x + h, y, 2, *shape)[0], 1e-3)
    v_y = slope(lambda h: exact.pulse_velocity(x, y + h, 2, *shape)[1], 1e-3)
    assert_close(-rate, u_x + v_y, 1e-7)


def test_vortex_and_entropy_ride_the_flow():
    assert exact.entropy_spot(5, 2, 10, (0, 0), 2, (0.5, 0)) == pytest.approx(0.5)
    assert exact.vortex(5, 2, 10, (0, 0), 2, (0.5, 0)) == pytest.approx((1, 0))


def test_images_make_facing_walls_rigid():
    centers = exact.images((0, 0.3), walls_y=(0, 1), reach=4)
    assert centers[0] == (0, 0.3)
    for wall in (0, 1):
        v = sum(exact.pulse_velocity(COS, wall, 3, center, 0.2)[1] for center in centers)
        assert np.abs(v).max() < 1e-11


def test_pulse_and_cylinder_match_the_table():
    p = exact.scattered_pulse([0, -5], [5, 0], [1.0, 6.3, 9.0], (4, 0), 0.2, [Cylinder(0.5)])
    table = [[0, 0], [0.06117444936, 0], [-0.00284839039, 0.04443671957]]
    assert_allclose(p, table, atol=1e-10)


def test_source_and_cylinder_match_the_table():
    field = scatter(Source((60, 0), 3).wave(0.05 * np.pi), [Cylinder(20)])
    table = [0.0690363684 - 0.1424433167j, -0.1756221943 + 0.008138653593j]
    assert_allclose(field.total([-120, -65], 0), table, atol=1e-9)


@pytest.mark.parametrize(
    ("impedance", "table"),
    [
        (None, [-0.553059426 + 0.9322896664j, 0.3390140256 + 0.2233385917j]),
        (Impedance(1, 0.05), [-1.076143388 + 0.8562922823j, 0.1310131576 - 0.1271836496j]),
    ],
)
def test_far_field_matches_the_table(impedance, table):
    field = scatter(PlaneWave(10), [Cylinder(0.5, impedance=impedance)])
    assert_allclose(field.far_field([0, 60]), table, atol=1e-9)


def test_two_cylinders_match_the_table():
    bodies = [Cylinder(0.5, (-1.5, 0)), Cylinder(0.25, (1.5, 0))]
    table = [-0.7522595251 - 0.5529804349j, -1.16636984 + 0.2113428601j]
    assert_allclose(
        scatter(PlaneWave(2 * np.pi, 30), bodies).total([3, 0], [0, 3]), table, atol=1e-9
    )


@pytest.mark.parametrize("source", SOURCES)
def test_each_cylinder_meets_its_own_wall_condition(source):
    bodies = [Cylinder(0.5, (0, 0), 2 - 1j), Cylinder(0.3, (0.2, 1.1), 0), Cylinder(0.4, (-1.2, 0))]
    field = scatter(source.wave(5), bodies)
    scale = np.abs(field.incident(0.5, 0))
    for body in bodies:

        def ring(h, body=body):
            radius = body.radius + h
            return field.total(body.center[0] + radius * COS, body.center[1] + radius * SIN)

        inflow = -slope(ring) / 5j
        residual = inflow if body.impedance is None else ring(0) - body.impedance * inflow
        assert np.abs(residual).max() < 1e-7 * scale


def test_absorption_is_the_power_that_enters_the_lining():
    field = scatter(PlaneWave(4, 20, 3.0), [Cylinder(0.5, impedance=1 - 0.5j)])
    wall = np.abs(field.total(0.5 * COS, 0.5 * SIN) / 3) ** 2
    absorbed = np.pi * wall.mean() * (1 / (1 - 0.5j)).real
    assert field.cross_sections().absorption == pytest.approx(absorbed, rel=1e-9)


@pytest.mark.parametrize("impedance", [None, 1 - 0.5j, 0])
@pytest.mark.parametrize("k", [0.3, special.jn_zeros(1, 1)[0], special.jnp_zeros(2, 1)[0]])
def test_boundary_integral_matches_the_series_even_at_interior_resonances(k, impedance):
    wave = PlaneWave(k, 40)
    series = scatter(wave, [Cylinder(1, (0.2, 0.1), impedance)])
    integral = scatter(wave, [Contour.ellipse((1, 1), 10, (0.2, 0.1), impedance)])
    assert_close(integral.far_field(ANGLES), series.far_field(ANGLES), 1e-10)
    x = [1.21, 1.5, 4]
    assert_close(integral.scattered(x, 0.1), series.scattered(x, 0.1), 1e-8)


def test_ellipse_conserves_energy_and_is_reciprocal():
    body = [Contour.ellipse((1, 0.25), 20)]
    there, back = scatter(PlaneWave(8, 10), body), scatter(PlaneWave(8, 255), body)
    assert abs(there.cross_sections().absorption) < 1e-10
    assert there.far_field(75) == pytest.approx(back.far_field(190), abs=1e-10)


@pytest.mark.parametrize("source", SOURCES)
def test_convected_source_reduces_to_the_one_at_rest(source):
    assert_close(
        exact.convected_source(COS, SIN, source, 9, (0, 0)), source.wave(9)(COS, SIN), 1e-12
    )


def test_convected_monopole_is_the_transform_of_the_convected_pulse():
    t = np.linspace(0, 60, 1201)
    x, y, mach = [3, -3, 0.5], [0, 1, 3], (0.4, 0.3)
    window = special.erfc((t - 35) / 5) / 2
    transform = 0.05 * (window * np.exp(3j * t)) @ exact.pulse(x, y, t, (0, 0), 0.4, mach)
    assert_close(exact.convected_source(x, y, Source((0, 0), 0.4), 3, mach), 1j * transform, 1e-9)


@pytest.mark.parametrize("source", SOURCES)
def test_convected_far_field_is_the_limit_of_the_near_field(source):
    r, mach = 1e7, (0.3, -0.4)
    near = exact.convected_source(r * COS, r * SIN, source, 9, mach)
    spreading = np.exp(1j * r * exact.convected_wavenumber(ANGLES, 9, mach)) / np.sqrt(r)
    assert_close(exact.convected_far_field(ANGLES, source, 9, mach), near / spreading, 1e-5)


@pytest.mark.parametrize("forcing", [Source((0.5, 0.2), 0.2), PlaneWave(4, 70)])
def test_taylor_without_a_body_is_second_order_in_mach(forcing):
    def error(mach):
        x, y = 2 * COS, 2 * SIN
        taylor = exact.taylor_cylinder(x, y, forcing, 4, Cylinder(1e-6), (mach, 0))
        if isinstance(forcing, Source):
            return np.abs(taylor - exact.convected_source(x, y, forcing, 4, (mach, 0))).max()
        return np.abs(taylor - PlaneWave(4 / (1 + mach * np.cos(np.radians(70))), 70)(x, y)).max()

    assert error(0.02) / error(0.01) == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(("impedance", "echo"), [(None, 1), (Impedance(), -1), (Impedance(3), 0.5)])
def test_impedance_tube_returns_a_copy_from_a_wall_without_reactance(impedance, echo):
    x = np.linspace(-100, 0, 51)
    s = x + 140 - 83
    expected = echo / 2 * 2 ** (-((s / 12) ** 2)) * np.cos(0.4 * s)
    assert_allclose(exact.impedance_tube(x, 140, -83, 12, 0.4, impedance), expected, atol=1e-7)


def test_impedance_tube_obeys_the_wall_equation():
    """With u = 2 p_incident − p at the wall: p_t = R u_t + m u_tt + k u."""
    t, lining = np.linspace(40, 140, 21), Impedance(0.18, 2.09, 0.476)

    def pressure(h, wall=lining):
        return exact.impedance_tube(0, t + h, -83, 12, 0.4, wall)

    def inflow(h):
        return pressure(h, None) - pressure(h)

    second = (inflow(0.01) - 2 * inflow(0) + inflow(-0.01)) / 1e-4
    force = 0.18 * slope(inflow, 0.01) + 2.09 * second + 0.476 * inflow(0)
    assert_close(force, slope(pressure, 0.01), 1e-4)
