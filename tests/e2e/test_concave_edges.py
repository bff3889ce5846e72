"""An open edge that is not convex still gets a matched layer, which starts outside it."""

import numpy as np
import pytest

import meshes
from accuracy import amplitude, relative
from leeward_post import exact
from noise import assert_noise_does_not_grow
from open_domains import long


def ring(outline, across, around, turn=2 * np.pi):
    """From a cylinder of radius 0.5 out to r = outline(θ)."""
    angles, v = np.linspace(0, turn, around + 1), np.linspace(0, 1, across)[:, None]
    return (0.5 + 1.5 * v + v**2 * (outline(angles) - 2)) * np.exp(1j * angles)


def dented_box(ni, nj):
    """Every side is wavy."""
    x, y = np.meshgrid(np.linspace(-2, 2, ni), np.linspace(-2, 2, nj))
    return x * (1 + 0.05 * np.cos(2.5 * y)) + 1j * y * (1 + 0.06 * np.sin(2 * x + 1))


def waisted_c_grid(across, on_body, on_cut):
    z = meshes.c_grid(across, on_body, on_cut)
    return z.real + 1j * z.imag * (1 - 0.25 * np.exp(-((z.real - 2) ** 2)))


RINGS = {
    "lobed": lambda n: ring(lambda t: 2 + 0.2 * np.cos(5 * t), 2 * n, 12 * n),
    "peanut": lambda n: ring(lambda t: 2.2 + 0.7 * np.cos(2 * t), 3 * n, 12 * n),
    "half": lambda n: ring(lambda t: 2 - 0.25 * np.cos(4 * t), 2 * n, 6 * n, np.pi),
}
OTHERS = {
    "box": lambda n: dented_box(4 * n, 4 * n),
    "c-grid": lambda n: waisted_c_grid(2 * n, 2 * n, 2 * n),
}


def grid_of(leeward, name, fineness):
    return meshes.write_plot3d(leeward.folder / "mesh.xyz", (RINGS | OTHERS)[name](fineness))


@pytest.mark.parametrize("name", ["half", *long("lobed", "peanut")])
@pytest.mark.both_solvers
def test_a_cylinder_scatters_as_in_free_space(leeward, name):
    result = leeward.run({"grid": grid_of(leeward, name, 20), "incident": {"omega": 5}})
    assert result.absorber == "pml"
    series = exact.scatter(exact.PlaneWave(5), [exact.Cylinder(0.5)])
    assert (
        relative(amplitude(result, "p_hat")[0], series.total(result.x.values, result.y.values))
        < 1e-4
    )


@pytest.mark.sanitize
def test_a_pulse_leaves_a_dented_box(leeward):
    points = np.array([[1.5, 1.4], [-1.6, 0], [0.3, -1.6]])
    case = {
        "grid": grid_of(leeward, "box", 12),
        "initial": [{"half_width": 0.35}],
        "time": {"end": 6},
        "output": {"probes": {"every": 0.1, "points": points}},
    }
    result = leeward.run(case)
    wanted = exact.pulse(*points.T, result.probe_time.values, (0, 0), 0.35)
    assert result.absorber == "pml"
    assert relative(result.probe_p.values, wanted) < 1e-4


@pytest.mark.validation
@pytest.mark.parametrize("name", RINGS | OTHERS)
def test_noise_does_not_grow(leeward, name):
    assert assert_noise_does_not_grow(leeward, {"grid": grid_of(leeward, name, 11)}, {}, 150) < 0.1
    assert leeward.result().absorber == "pml"
