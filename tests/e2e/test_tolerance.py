"""grid.tolerance is met, and --estimate-error tells the true error."""

import pytest

import meshes
from accuracy import errors
from open_domains import long

WAVE = {"incident": {"omega": 8, "angle": 20}, "output": {"far_field": {"angles": 36}}}
TONES = {
    "cylinder": {"grid": {"type": "cylinder"}} | WAVE,
    "ellipse": {"grid": {"type": "ellipse", "semi_axes": [0.6, 0.3]}} | WAVE,
    "ground": {
        "grid": {"x": [-1.5, 1.5], "y": [0, 2.5]},
        "boundaries": {"bottom": "wall"},
        "sources": [{"center": [0.1, 0.9], "half_width": 0.14, "omega": 6}],
        "output": {"far_field": {"angles": 36}},
    },
}
PULSE = {
    "grid": {"x": [-2, 2], "y": [-2, 2]},
    "initial": [{"center": [-0.5, 0], "half_width": 0.3}],
    "time": {"end": 2.5},
    "output": {"probes": {"points": [[1.5, 1]]}},
}


def run_and_judge(leeward, case, changes):
    """The largest true error of an amplitude or a history, and the estimate."""
    result = leeward.run(case, changes, flags=["--estimate-error"])
    assert f"Estimated error: {result.error_estimate:.1e}" in leeward.last.stdout
    periodic = "initial" not in case
    names = ("p_hat", "surface_p_hat", "far_field") if periodic else ("p", "probe_p")
    found = errors(leeward)
    return max(found.get(name, 0) for name in names), result.error_estimate


@pytest.mark.both_solvers
@pytest.mark.parametrize("tolerance", [1e-3, *long(1e-5)])
@pytest.mark.parametrize("name", ["cylinder", "ground", *long("ellipse")])
def test_tones(leeward, name, tolerance):
    error, estimate = run_and_judge(leeward, TONES[name], {"grid.tolerance": tolerance})
    assert "warning" not in leeward.last.stderr
    assert error < tolerance
    assert error / 3 < estimate < 3 * error


@pytest.mark.parametrize("tolerance", [pytest.param(1e-2, marks=pytest.mark.sanitize), 1e-5])
def test_a_pulse(leeward, tolerance):
    error, estimate = run_and_judge(leeward, PULSE, {"grid.tolerance": tolerance})
    assert error < tolerance
    assert error / 3 < estimate < 3 * error


def test_the_layer_takes_the_high_frequencies_at_the_start_of_a_burst(leeward):
    source = {"type": "quadrupole", "center": [0.9, 0.85], "half_width": 0.15, "omega": 3.1}
    duct = {
        "grid": {"x": [-2.8, 2.8], "y": [0, 1.7], "tolerance": 1e-6},
        "boundaries": {"bottom": "wall", "top": "wall"},
        "sources": [source | {"signal": "burst"}],
        "time": {"end": 3.75},
        "output": {"snapshots": {"fields": ["p"]}},
    }
    leeward.run(duct)
    assert errors(leeward)["p"] < 1e-6


@pytest.mark.both_solvers
def test_a_coarse_grid_of_ones_own_is_found_out(leeward):
    grid = {"grid.points": [13, 40], "grid.outer_radius": 2}
    error, estimate = run_and_judge(leeward, TONES["cylinder"], grid)
    assert error > 1e-3
    assert error / 3 < estimate < 3 * error


@pytest.mark.both_solvers
def test_a_mesh_that_cannot_be_refined_is_solved_with_another_stencil(leeward):
    grid = meshes.write_plot3d(leeward.folder / "ring.xyz", meshes.skewed_ring(19, 72, 1.7))
    error, estimate = run_and_judge(leeward, {"grid": grid} | WAVE, {})
    assert error / 3 < estimate < 3 * error


def test_a_tighter_tolerance_takes_more_points(leeward):
    counts = [leeward.check(PULSE, {"grid.tolerance": t})["points"] for t in (1e-2, 1e-5, 1e-7)]
    assert counts[0] < counts[1] < counts[2]


def test_an_error_that_no_grid_removes_draws_a_warning(leeward):
    report = leeward.check(PULSE, {"grid.tolerance": 1e-4, "absorber.type": "sponge"})
    assert any("more than grid.tolerance" in warning for warning in report["warnings"])


def test_the_shear_beside_a_graded_layer_is_named_if_the_velocity_is_recorded(leeward):
    strip = {"grid.x": [-6, 6], "grid.y": [-1.5, 1.5], "grid.tolerance": 1e-5, "time.end": 50}
    (warning,) = leeward.check(PULSE, strip)["warnings"]
    assert "velocity at the domain's edge" in warning
    assert not leeward.check(PULSE, strip | {"output.snapshots.fields": ["p"]})["warnings"]


@pytest.mark.parametrize(
    "other", [{"spacing": 0.1}, {"points": [30, 30]}, {"points_per_wavelength": 9}]
)
def test_a_second_resolution_is_refused(leeward, other):
    case = TONES["ground"]
    assert "tolerance" in leeward.refusal(
        case | {"grid": case["grid"] | other | {"tolerance": 1e-3}}
    )


def test_noise_has_no_estimate_and_is_refused_before_it_runs(leeward):
    arguments = leeward.run_arguments(PULSE, {"grid.spacing": 0.2, "initial": [{"type": "random"}]})
    assert "random" in leeward(*arguments, "--estimate-error", status=2).stderr
    assert not leeward.output.exists()


def test_a_resumed_run_keeps_the_grid_that_was_chosen(leeward):
    chosen = {"grid.tolerance": 1e-6}
    first = leeward.run(PULSE, chosen | {"time.end": 0.2}, output="run")
    assert leeward.run(PULSE, chosen, output="run", flags=["--resume"]).x.shape == first.x.shape
