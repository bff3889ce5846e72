"""Powers, cross-sections and forces beside mirrors are those of the real fluid."""

import numpy as np
import pytest
from scipy import special

import meshes
from accuracy import amplitude
from leeward_post import exact

SECTIONS = [f"{name}_cross_section" for name in ("scattering", "absorption", "extinction")]
LINING = {"type": "impedance", "resistance": 1.5}
OUTPUT = {"far_field": {"angles": 8}, "surface": True}
CIRCLE = np.exp(2j * np.pi * np.arange(128) / 128)


def lined(center=(0, 0)):
    return exact.Cylinder(0.5, center, exact.Impedance(1.5))


def force(field, wall, normal, weights):
    """−∮ p n ds, by x and y."""
    p = field.total(wall.real, wall.imag) * weights
    return [-np.sum(p * normal.real), -np.sum(p * normal.imag)]


def forces(result):
    return [amplitude(result, f"force_{axis}_hat")[0, 0] for axis in "xy"]


def sector(path, angle, around):
    z = np.linspace(0.5, 2, 25)[:, None] * np.exp(1j * np.linspace(0, angle, around))
    return meshes.write_plot3d(path, z)


@pytest.mark.parametrize(
    ("sides", "images"),
    [
        ({"bottom": "wall"}, [1.2]),
        ({"bottom": "symmetry"}, [1.2]),
        ({"bottom": "wall", "left": "symmetry"}, [1.2, 4, np.hypot(1.2, 4)]),
    ],
    ids=["wall", "symmetry", "corner"],
)
@pytest.mark.both_solvers
def test_the_power_over_a_ground_is_the_work_of_the_real_source(leeward, sides, images):
    """Each image at a distance d adds J₀(kd) times the free field's power."""
    case = {
        "grid": {"x": [-2, 2], "y": [0, 2]},
        "boundaries": sides,
        "sources": [{"center": [0, 0.6], "half_width": 0.1, "omega": 6}],
        "output": OUTPUT,
    }
    b = np.log(2) / 0.1**2
    free = 6 / 8 * (np.pi / b * np.exp(-36 / (4 * b))) ** 2
    wanted = free * (1 + special.j0(6 * np.array(images)).sum())
    assert len(images) > 1 or wanted == pytest.approx(1.539e-3, rel=3e-4)
    assert leeward.run(case).radiated_power.item() == pytest.approx(wanted, rel=1e-3)


@pytest.mark.both_solvers
def test_a_body_over_a_ground_has_half_the_cross_sections_of_the_pair(leeward):
    body = {"type": "cylinder", "center": [0, 1.6], "boundary": LINING}
    case = {
        "grid": {
            "type": "overset",
            "x": [-2, 2],
            "y": [0, 3.6],
            "spacing": 0.05,
            "bodies": [body],
        },
        "boundaries": {"bottom": "symmetry"},
        "incident": {"omega": 5},
        "time": {"tolerance": 1e-3},
        "output": OUTPUT,
    }
    result = leeward.run(case)
    pair = exact.scatter(exact.PlaneWave(5), [lined((0, 1.6)), lined((0, -1.6))])
    halves = np.array(pair.cross_sections()) / 2
    assert [result[name].item() for name in SECTIONS] == pytest.approx(halves, rel=3e-3)
    wanted = force(pair, 1.6j + CIRCLE / 2, CIRCLE, np.pi / 128)
    assert forces(result) == pytest.approx(wanted, abs=3e-3 * abs(wanted[0]))


@pytest.mark.parametrize("kind", ["half", "file"])
@pytest.mark.both_solvers
def test_half_a_grid_stands_for_the_whole_body(leeward, kind):
    case = {
        "grid": {"type": "cylinder", "outer_radius": 2, "half": True, "points": [25, 81]},
        "boundaries": {"inner": LINING},
        "incident": {"omega": 4},
        "output": OUTPUT,
    }
    if kind == "file":
        case["grid"] = sector(leeward.folder / "half.xyz", np.pi, 81)
        case["boundaries"] = {"jmin": LINING}
    result = leeward.run(case)
    whole = exact.scatter(exact.PlaneWave(4), [lined()])
    sections = whole.cross_sections()
    assert [result[name].item() for name in SECTIONS] == pytest.approx(sections, rel=3e-3)
    assert result.radiated_power.item() == pytest.approx(sections.scattering / 2, rel=3e-3)
    wanted = force(whole, CIRCLE / 2, CIRCLE, np.pi / 128)
    assert forces(result) == pytest.approx(wanted, abs=3e-3 * abs(wanted[0]))


@pytest.mark.both_solvers
def test_a_quarter_mesh_is_the_real_fluid(leeward):
    center = 0.8 * (1 + 1j)
    case = {
        "grid": sector(leeward.folder / "quarter.xyz", np.pi / 2, 41),
        "boundaries": {"imin": "symmetry", "imax": "symmetry", "jmin": "wall"},
        "sources": [{"center": [0.8, 0.8], "half_width": 0.13, "omega": 4}],
        "output": OUTPUT,
    }
    result = leeward.run(case)
    fields = [
        exact.scatter(exact.Source((z.real, z.imag), 0.13).wave(4), [exact.Cylinder(0.5)])
        for z in center * 1j ** np.arange(4)
    ]
    pattern = sum(field.far_field(np.arange(360)) for field in fields)
    power = np.pi / 4 * np.mean(abs(pattern) ** 2)
    assert result.radiated_power.item() == pytest.approx(power, rel=3e-3)
    nodes, weights = np.polynomial.legendre.leggauss(20)
    normal = np.exp(0.25j * np.pi * (nodes + 1))
    wanted = np.sum([force(each, normal / 2, normal, np.pi / 8 * weights) for each in fields], 0)
    assert forces(result) == pytest.approx(wanted, rel=3e-3)
