import json

import numpy as np
import pytest

import made_up
from leeward_post import open_result
from leeward_post.solution import Solution

PULSE = {"type": "pulse", "center": [0, 0], "half_width": 0.3}


def errors(printed):
    return {name: row["error"] for name, row in json.loads(printed.out)["quantities"].items()}


def test_verify_measures_a_known_error_in_si_units(post, pulse_run):
    assert errors(post("verify", pulse_run, "--json")) == pytest.approx(
        {"probe_p": 0.01, "p": 0.01}
    )
    post("verify", pulse_run, "--json", "--tolerance", 0.011)
    assert "not within" in post("verify", pulse_run, "--json", "--tolerance", 0.009, status=1).err


def test_verify_prints_a_table_and_draws(post, pulse_run):
    printed = post("verify", pulse_run).out
    assert "pulse in a medium at rest with flat boundaries" in printed
    assert "1.00e-02" in printed
    assert (pulse_run / "plots" / "verify.png").exists()


def test_verify_reads_the_lining_and_every_frequency(post, scattering_run):
    found = errors(post("verify", scattering_run, "--json"))
    assert set(found) == {"p_hat", "surface_p_hat", "far_field", "cross_sections"}
    assert max(found.values()) < 1e-10


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        ({"flow": {"type": "jet"}}, "neither uniform"),
        ({"initial": [{"type": "random"}]}, "type: random"),
        ({"initial": [PULSE | {"center": [0, -2.5]}]}, "half-widths of a wall"),
        ({"sources": [PULSE | {"signal": {"type": "broadband"}}]}, "broadband signal"),
    ],
)
def test_verify_says_why_no_solution_fits(post, tmp_path, case, reason):
    made_up.write(tmp_path, made_up.box(jmin="wall"), {"grid": {"type": "box"}} | case)
    printed = post("verify", tmp_path).out
    assert printed.startswith("No exact solution")
    assert reason in printed
    assert (
        json.loads(post("verify", tmp_path, "--json", "--tolerance", 1, status=1).out)["error"]
        is None
    )


def travelling_wave(folder, grid, t, where, scale=1.0):
    def pressure(z, t):
        return scale * np.cos(np.add.outer(-t, z.real + 0.5 * z.imag))

    snapshots = {"time": ("time", [2.0]), "p": ("time j i", pressure(grid[0], np.array([2.0])))}
    return made_up.write(
        folder, grid, {}, **snapshots, **made_up.probes(where, t, pressure(where, t))
    )


def test_compare_across_grids_sampling_times_and_probe_orders(post, tmp_path):
    where = np.array([1 + 1j, 2j, -2])
    first = travelling_wave(tmp_path / "a", made_up.box(), np.linspace(0, 9, 71), where, 1.001)
    second = travelling_wave(tmp_path / "b", made_up.polar(), np.linspace(0, 8, 90), where[:0:-1])
    found = errors(post("compare", first, second, "--json", "-o", tmp_path / "difference.png"))
    assert found == pytest.approx({"probe_p": 1e-3, "p": 1e-3}, rel=1e-3)
    assert (tmp_path / "difference.png").exists()


def test_compare_with_itself_and_with_a_stranger(post, scattering_run, pulse_run, tmp_path):
    assert set(errors(post("compare", scattering_run, scattering_run, "--json")).values()) == {0}
    assert "SI units" in post("compare", scattering_run, pulse_run, status=2).err
    stranger = made_up.write(tmp_path, made_up.box(), {})
    assert "share no probe" in post("compare", scattering_run, stranger, status=2).err


def test_the_exact_vortex_in_a_duct_does_not_cross_its_walls(tmp_path):
    vortex = {"type": "vortex", "center": [0, 0.05], "half_width": 0.3}
    grid = made_up.box(y=(-1, 1), jmin="wall", jmax="wall")
    run = made_up.write(tmp_path / "duct", grid, {"grid": {"type": "box"}, "initial": [vortex]})
    with open_result(run) as result:
        through = Solution(result).history("v", np.array([0.3 + 1j, 0.3 - 1j]), np.array([0.5]))
    assert abs(through).max() < 1e-12
