import numpy as np
import pytest

import made_up
from leeward_post import open_result
from leeward_post.mesh import all_walls
from leeward_post.sampling import Sampler

TARGETS = np.random.default_rng(1).uniform(-3.2, 3.2, (4000, 2)) @ [1, 1j]


def wave(z):
    return np.sin(2 * z.real + 0.3) * np.sin(z.imag)


@pytest.mark.parametrize("half", [False, True])
def test_polar_grid_is_sampled_across_its_seam_or_mirror_and_nowhere_else(tmp_path, half):
    grid = made_up.polar(half=half)
    with open_result(made_up.write(tmp_path, grid, {"grid": {"half": half}})) as result:
        values = Sampler(result, TARGETS)([wave(grid[0])], odd=True)
        assert [wall.encloses_body for wall in all_walls(result)] == [True]
    radius = np.abs(TARGETS)
    assert np.abs(values - wave(TARGETS))[(radius > 0.5) & (radius < 2.999)].max() < 1e-6
    assert np.isnan(values[(radius < 0.49) | (radius > 3.01)]).all()


def test_overset_holes_are_filled_from_the_body_grid(tmp_path):
    background, body = made_up.box(), made_up.polar(outer=1.6, center=1j)
    hole = np.abs(background[0] - 1j) < 0.8
    made_up.write(tmp_path, background, {}, role=("j i", 2 * hole))
    made_up.write(tmp_path, body, {}, group="body_1")
    with open_result(tmp_path) as result:
        layers = [np.where(hole, np.nan, wave(background[0])), wave(body[0])]
        values = Sampler(result, TARGETS)(layers)
    fluid = (np.abs(TARGETS - 1j) > 0.5) & (np.abs(TARGETS.real) < 3) & (np.abs(TARGETS.imag) < 3)
    assert np.abs(values - wave(TARGETS))[fluid].max() < 1e-6


def test_c_grid_is_sampled_on_both_sides_of_its_cut(tmp_path):
    nodes = (np.linspace(-2, 2, 81) + 1j * np.linspace(0, 1.5, 31)[:, None]) ** 2
    targets = np.linspace(0.5, 3, 50) + np.array([[1e-3j], [-1e-3j]])
    with open_result(made_up.write(tmp_path, (nodes, made_up.sides()), {})) as result:
        values = Sampler(result, targets)([wave(nodes)])
    assert np.abs(values - wave(targets)).max() < 1e-7
