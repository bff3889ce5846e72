"""Spheres, pistons, spherical pulses and the modes of ducts, against their own equations."""

import numpy as np
import pytest
from scipy import integrate, special

from leeward_post import exact
from leeward_post.exact import Fluid, Impedance, Piston, PlaneWave, Source, Sphere, Vibration

K, STEP = 5.0, 1e-5
NORMALS = np.exp(1j * np.linspace(0.1, 6, 9))
FORCINGS = [
    PlaneWave(K, 50, 2),
    Source((-0.7, 0)),
    Source((1.4, 0), 0.05, "dipole", angle=180),
    Source((-0.9, 0), type="dipole"),
    Source((-1, 0), type="quadrupole"),
]


def on_sphere(field, side=1, center=0.2):
    """The pressure and its radial slope, from outside or from inside."""
    where = center + (0.5 + side * STEP * np.arange(1, 4)[:, None]) * NORMALS
    p = field.total(where.real, where.imag)
    return [3, -3, 1] @ p, side * ([-2.5, 4, -1.5] @ p) / STEP


def assert_near(found, expected, tolerance):
    assert np.abs(found - expected).max() < tolerance * np.abs(expected).max()


def test_the_far_field_of_a_rigid_sphere():
    field = exact.radiate(10, [PlaneWave(10)], Sphere(0.5))
    expected = [0.4037534237 + 0.8146021777j, 0.151388075 + 0.6925486557j]
    assert field.far_field([0, 15]) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("forcing", FORCINGS)
@pytest.mark.parametrize("impedance", [None, 0, 1.5 - 2j])
def test_a_sphere_meets_its_wall_condition(forcing, impedance):
    p, slope = on_sphere(exact.radiate(K, [forcing], Sphere(0.5, 0.2, impedance)))
    misfit = slope if impedance is None else impedance * slope + 1j * K * p
    assert np.abs(misfit).max() < 1e-7 * np.abs([K * p, slope]).max()


@pytest.mark.parametrize("forcing", FORCINGS[:2])
@pytest.mark.parametrize("fluid", [Fluid(0.7, 2), Fluid(4.3, 0.3)])
def test_pressure_and_velocity_pass_into_a_fluid_sphere(forcing, fluid):
    field = exact.radiate(K, [forcing], Sphere(0.5, 0.2, fluid=fluid))
    (p, slope), (inner, inner_slope) = on_sphere(field), on_sphere(field, -1)
    assert_near(inner, p, 1e-9)
    assert_near(inner_slope / fluid.density, slope, 1e-7)


@pytest.mark.parametrize(("impedance", "absorbs"), [(None, False), (2j, False), (1, True)])
def test_only_a_resistance_absorbs_on_a_sphere(impedance, absorbs):
    field = exact.radiate(40, [PlaneWave(40, 70, 3)], Sphere(0.5, 1, impedance))
    absorption = field.cross_sections().absorption
    assert absorption > 0.5 if absorbs else abs(absorption) < 1e-10


@pytest.mark.parametrize("forcing", [*FORCINGS[1:], Piston(0.3, (0.1, 0.4))])
def test_the_far_field_is_the_limit_of_the_field(forcing):
    field, where = exact.radiate(K, [forcing]), 1e7 * NORMALS[[0, 1, 8]]
    limit = field.total(where.real, where.imag) * 1e7 * np.exp(-1e7j * K)
    assert_near(field.far_field(np.angle(where, deg=True)), limit, 1e-5)


def test_dipoles_and_quadrupoles_are_derivatives_of_a_monopole():
    def field(kind, x):
        return exact.radiate(K, [Source((x, 0), type=kind)]).total(NORMALS.real, NORMALS.imag)

    def moved(kind):
        return (field(kind, STEP) - field(kind, -STEP)) / (2 * STEP)

    assert_near(field("monopole", 0), K * np.exp(1j * K) / (4 * np.pi), 1e-12)
    assert_near(field("dipole", 0), moved("monopole") / (-1j * K), 1e-8)
    assert_near(field("quadrupole", 0), moved("dipole"), 1e-8)


@pytest.mark.parametrize("order", [0, 1, 4])
def test_a_vibrating_sphere_moves_the_fluid_with_it(order):
    field = exact.radiate(K, [Vibration((0.2, 0), 0.5, order, 3)], Sphere(0.5, 0.2))
    assert_near(on_sphere(field)[1] / (1j * K), 3j * np.cos(order * np.angle(NORMALS)), 1e-7)


def test_a_piston_has_rayleighs_field_impedance_and_power():
    piston = Piston(0, (0, 0.5))
    field, (where, areas, velocity) = exact.radiate(K, [piston]), piston.motion(K)
    impedance = 1 - 2 * (special.j1(K) + 1j * special.struve(1, K)) / K
    mean = field.total(where.real, where.imag) / velocity @ areas / areas.sum()
    assert mean == pytest.approx(impedance, abs=1e-7)
    assert field.power() / 2 == pytest.approx(impedance.real * areas.sum() / 2)
    turns = np.exp(2j * np.pi * np.arange(200) / 200)[:, None]
    distance = np.hypot(0.2, np.abs(0.45 - where.imag * turns))
    rayleigh = K / (2 * np.pi) * np.mean(np.exp(1j * K * distance) / distance, axis=0) @ areas
    assert field.total(0.2, 0.45) == pytest.approx(rayleigh, abs=1e-10)


def test_a_spherical_pulse_obeys_the_equations_in_a_flow():
    x, y, t = np.array([0.4, 1.1]), np.array([0.3, 0.8]), np.array([0.2, 0.9])

    def fields(dx=0, dy=0, dt=0):
        return np.array(exact.spherical_pulse(x + dx, y + dy, t + dt, 0.1, 0.3, 0.4))

    by_x, by_y, by_t = ((fields(*d) - fields(*-d)) / (2 * STEP) for d in STEP * np.eye(3))
    divergence = by_x[1] + by_y[2] + fields()[2] / y
    assert_near(by_t + 0.4 * by_x, -np.array([divergence, by_x[0], by_y[0]]), 1e-7)
    start = exact.spherical_pulse([0.1, 0.4], [0, 0], 0, 0.1, 0.3)
    assert np.array(start) == pytest.approx(np.array([[1, 0.5], [0, 0], [0, 0]]), abs=1e-7)


def test_a_gaussian_monopole_in_a_flow_is_a_sum_of_points():
    source, (nodes, weights) = Source((0.1, 0), 0.1), special.roots_hermite(10)
    dx, dy, dz = np.meshgrid(*[nodes * 0.1 / np.sqrt(np.log(2))] * 3)
    points = exact.convected_monopole(1 - dx, np.hypot(0.7 - dy, dz), Source((0.1, 0)), K, 0.5)
    expected = points @ weights @ weights @ weights * source.volume(3) / np.pi**1.5
    assert exact.convected_monopole(1, 0.7, source, K, 0.5) == pytest.approx(expected, rel=1e-8)
    where, angles = 1e7 * NORMALS, np.angle(NORMALS, deg=True)
    phase = np.exp(-1e7j * exact.convected_wavenumber(angles, K, (0.5, 0)))
    limit = 1e7 * phase * exact.convected_monopole(where.real, where.imag, source, K, 0.5)
    assert_near(exact.convected_monopole_pattern(angles, source, K, 0.5), limit, 1e-5)


@pytest.mark.parametrize("order", [0, 1, -3, 40])
def test_the_modes_of_a_round_duct_cut_on_at_the_zeros_of_bessel_functions(order):
    rigid = exact.Waveguide((0, 2), order=order)
    soft = exact.Waveguide((0, 2), (None, Impedance()), order=order)
    found = [2 * rigid.cut_on(n + (order == 0)) for n in range(3)]
    assert found == pytest.approx(special.jnp_zeros(abs(order), 3))
    assert [2 * soft.cut_on(n) for n in range(3)] == pytest.approx(special.jn_zeros(abs(order), 3))


@pytest.mark.parametrize("number", [0, 1, 2])
@pytest.mark.parametrize("order", [None, 0, 2])
def test_a_mode_between_two_walls_solves_the_convected_wave_equation(order, number):
    mode = exact.Waveguide((0.4, 1), mach=0.3, order=order).mode(14, number)
    y, along, spin = np.linspace(0.4, 1, 601), mode.wavenumber.real, order or 0
    shape = mode(0, y).real

    def equation(r, state):
        square = (14 - 0.3 * along) ** 2 - along**2 - (spin / r) ** 2
        return state[1], -square * state[0] - (order is not None) * state[1] / r

    found = integrate.solve_ivp(equation, (0.4, 1), [shape[0], 0], t_eval=y, rtol=1e-11, atol=1e-12)
    assert found.y[0] == pytest.approx(shape, abs=1e-8)
    assert abs(found.y[1, -1]) < 1e-7
    assert np.count_nonzero(np.diff(shape > 0)) == number
    assert shape[0] > 0
    assert np.abs(shape).max() == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize(
    ("mach", "expected"), [(-0.3, 3.386279978 + 0.477926953j), (0.3, 1.969032198 + 0.1350891439j)]
)
@pytest.mark.parametrize("linings", [(None, 2 + 1j), (2 + 1j, None)])
def test_the_decay_along_a_liner_under_flow(mach, expected, linings):
    mode = exact.Waveguide((0, 1), linings, mach).mode_near(2.5, 1.02 * expected)
    assert mode.wavenumber == pytest.approx(expected, abs=1e-8)
