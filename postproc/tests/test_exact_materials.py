"""Fluid and vibrating cylinders, point sources, and the laws of impedance."""

import numpy as np
import pytest

from leeward_post import exact
from leeward_post.errors import NoExactSolution
from leeward_post.exact import Cylinder, Duct, FlatWall, Fluid, PlaneWave, Source, Vibration, Waves
from leeward_post.linings import read_table

K, STEP = 4.0, 1e-5
NORMALS = np.exp(1j * np.linspace(0.1, 6, 9))


def on_cylinder(field, body, side=1):
    """The pressure and its radial slope, from outside or from inside."""
    where = complex(*body.center) + (body.radius + side * STEP * np.arange(1, 4)[:, None]) * NORMALS
    p = field.total(where.real, where.imag)
    return [3, -3, 1] @ p, side * ([-2.5, 4, -1.5] @ p) / STEP


@pytest.mark.parametrize("order", [0, 1, 3])
def test_a_vibrating_and_a_fluid_cylinder_in_a_corner_meet_their_conditions(order):
    moving, filled = Cylinder(0.3, (1, 1)), Cylinder(0.4, (2.2, 1.3), fluid=Fluid(0.6, 2))
    wave = Vibration(moving.center, moving.radius, order, 2).wave(K)
    field = exact.scatter(wave, [moving, filled], [FlatWall(0, 0), FlatWall(1, 0)])
    velocity = on_cylinder(field, moving)[1] / (1j * K)
    assert velocity == pytest.approx(2j * np.cos(order * np.angle(NORMALS)), abs=1e-6)
    (p, slope), (inner, inner_slope) = on_cylinder(field, filled), on_cylinder(field, filled, -1)
    assert inner == pytest.approx(p, abs=1e-8)
    assert inner_slope / 2 == pytest.approx(slope, abs=1e-6)


@pytest.mark.parametrize("fluid", [Fluid(0.23, 0.0012), Fluid(4.3, 830)])
def test_a_fluid_cylinder_absorbs_nothing(fluid):
    sections = exact.scatter(PlaneWave(K), [Cylinder(0.5, fluid=fluid)]).cross_sections()
    assert abs(sections.absorption) < 1e-12 < 0.5 < sections.scattering


def test_a_fluid_cylinder_is_not_taken_for_a_rigid_one_on_panels():
    bodies = [Cylinder(0.5, fluid=Fluid(2, 2)), exact.Plate([(1, 0), (2, 0)])]
    with pytest.raises(ValueError, match="must lie among cylinders"):
        exact.scatter(Waves([PlaneWave(K)]), bodies)


@pytest.mark.parametrize("mach", [(0, 0), (0.5, 0)])
def test_a_point_source_in_a_duct_is_a_sum_of_modes(mach):
    x, y, beta2 = np.array([[-0.6], [0.4]]), np.array([[0.9], [0.1]]), 1 - mach[0] ** 2
    kappa = np.pi * np.arange(60)
    radical = np.sqrt(K**2 - beta2 * kappa**2 + 0j)
    along = (np.sign(x) * radical - mach[0] * K) / beta2
    shapes = np.where(kappa, 2, 1) * np.cos(kappa * y) * np.cos(kappa * 0.3)
    terms = 1j * (K - mach[0] * along) / (2 * radical) * shapes * np.exp(1j * along * x)
    found = Duct((0, 1)).pressure(x[:, 0], y[:, 0], Source((0, 0.3)), K, mach)
    assert found == pytest.approx(terms.sum(axis=1), abs=1e-10)


@pytest.mark.parametrize("kind", ["monopole", "dipole", "quadrupole"])
def test_a_point_is_the_limit_of_a_gaussian_in_a_flow(kind):
    narrow = Source((0, 0), 1e-4, kind, angle=20)
    point = Source((0, 0), type=kind, amplitude=narrow.volume(), angle=20)
    found, limit = (exact.convected_source(1, 0.5, each, K, (0.3, 0.1)) for each in (point, narrow))
    assert found == pytest.approx(limit, rel=1e-6)


def test_mikis_ground_and_layer():
    k = 2 * np.pi * 20 / 340  # where 1000 f/σ = 1
    assert exact.Porous(20_000 / 340)(k) == pytest.approx(6.5 + 8.43j)
    assert exact.Porous(20_000 / 340, thickness=100)(k) == pytest.approx(6.5 + 8.43j)
    spring = 1j * (6.5 + 8.43j) / ((8.81 + 11.41j) * k * 1e-4)
    assert exact.Porous(20_000 / 340, thickness=1e-4)(k) == pytest.approx(1j * spring.imag)


@pytest.mark.parametrize(
    "text",
    [
        "1000,1,-2\n3000,2,0.5\n",
        "# measured\nA liner\nf (kHz);R;X\n1;1,0;-2\n\n3;2;0,5\n",
        "X\tphase\tfrequency\tR\n-2\t7\t1000\t1\n0.5\t8\t3000\t2\n",
        f"omega R X\n{2000 * np.pi} 1 -2\n{6000 * np.pi} 2 .5",
    ],
)
def test_an_impedance_table_is_read_as_the_solver_reads_it(tmp_path, text):
    (tmp_path / "z.csv").write_text(text)
    assert read_table(tmp_path / "z.csv", 340)(4000 * np.pi / 340) == pytest.approx(1.5 + 0.75j)


@pytest.mark.parametrize("text", [None, "", "1 2 3 4\n5 6 7 8\n", "1,2,3\n4,x,6\n7,8,9\n"])
def test_a_table_that_is_missing_or_unclear_gives_no_exact_solution(tmp_path, text):
    if text is not None:
        (tmp_path / "z.csv").write_text(text)
    with pytest.raises(NoExactSolution, match="cannot be read"):
        read_table(tmp_path / "z.csv")
