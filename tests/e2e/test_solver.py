"""What must not change an answer: threads, tiles, instructions, and when output is taken."""

import os

import numpy as np
import pytest

import meshes
from accuracy import amplitude, relative
from leeward_post import exact

NOISE = [{"type": "random"}]
LINED = {"type": "impedance", "resistance": 0.7, "mass": 0.5, "stiffness": 0.2}
SOURCES = [{"type": "dipole", "center": [45, 1], "half_width": 3, "omega": 0.4, "ramp": 0}]


def cylinder(points, **keys):
    radius = points[1] / 40
    grid = {"type": "cylinder", "radius": radius, "outer_radius": radius + points[0] - 1}
    return {"grid": {**grid, "points": points, **keys.pop("grid", {})}, **keys}


def box(nx, ny, **keys):
    grid = {"type": "box", "x": [0, nx - 1], "y": [0, ny - 1], "points": [nx, ny]}
    return {"grid": {**grid, **keys.pop("grid", {})}, **keys}


WALLS = {"left": "wall", "right": LINED, "bottom": "wall", "top": LINED}
PERIODIC = dict.fromkeys(("left", "right", "bottom", "top"), "periodic")
BODY = {"radius": 12, "center": [150, 250]}
PROBES = {"probes": {"every": 0.3, "points": [[45, y] for y in range(30, 690, 20)]}}

# The wide ones are cut into several tiles across, though with AVX2 only the widest are sure to be.
# The tall ones have trapezoids when the threads are few.
CASES = {
    "cylinder": cylinder([120, 400], sources=SOURCES),
    "wide cylinder": cylinder([70, 2003], incident={"omega": [0.3, 0.5], "ramp": 0}),
    "widest cylinder": cylinder([30, 9001], sources=SOURCES),
    "wide lee": cylinder([40, 1300], flow={"mach": [0.2, 0]}, equations="lee"),
    "wide lined cylinder": cylinder([60, 1700], boundaries={"inner": LINED}, sources=SOURCES),
    "wide half cylinder": cylinder([60, 1500], grid={"half": True}),
    "cylinder in flow": cylinder([60, 500], flow={"mach": [0.2, 0.1]}),
    "cylinder in single": cylinder([70, 3100], scheme={"precision": "single"}),
    "ab4": cylinder([100, 300], scheme={"stencil": "drp7", "time": "ab4"}, sources=SOURCES),
    "wide box in flow": box(1501, 70, flow={"mach": [0.4, 0]}, boundaries={"top": "wall"}),
    "oblique flow": box(150, 140, flow={"mach": [0.4, -0.3]}),
    "wide closed box": box(1403, 90, boundaries=WALLS, scheme={"stencil": "central14"}),
    "ghost corners": box(190, 170, boundaries={"left": "wall", "top": "wall"}),
    "wide periodic box": box(1601, 80, boundaries=PERIODIC, sources=SOURCES),
    "mirrored box": box(200, 150, boundaries={"left": "symmetry", "bottom": "symmetry"}),
    "tall half box": box(
        300, 700, boundaries={**WALLS, "bottom": "symmetry"}, sources=SOURCES, output=PROBES
    ),
    "tall oblique flow": box(300, 700, flow={"mach": [0.4, -0.3]}),
    "tall overset": box(300, 700, grid={"type": "overset", "bodies": [BODY]}, output=PROBES),
    "jet": box(150, 140, flow={"type": "jet", "mach": 0.3, "center": [0, 70], "half_width": 9}),
    "stretched channel in flow": box(
        700,
        61,
        grid={"stretch": [2, 1]},
        flow={"mach": [0.3, 0]},
        boundaries={"bottom": "periodic", "top": "periodic"},
    ),
    "stretched box": box(1300, 90, grid={"stretch": 2}, scheme={"stencil": "central2"}),
    "ellipse": {
        "grid": {"type": "ellipse", "semi_axes": [30, 20], "outer_radius": 100, "points": [80, 300]}
    },
    "overset": {
        "grid": {
            "type": "overset",
            "x": [-80, 80],
            "y": [-60, 60],
            "spacing": 1,
            "bodies": [{"type": "cylinder", "radius": 12, "center": [x, 0]} for x in (-40, 40)],
        }
    },
}


@pytest.mark.parametrize("name", CASES)
def test_results_are_identical_for_any_number_of_threads(leeward, name):
    """The number of threads also changes the tiles, and how many stages share a pass."""
    end = 25 if name == "overset" else 7.3  # long enough for stray vorticity to be damped
    case = {**CASES[name], "initial": NOISE, "time": {"end": end}}
    one = leeward.run(case)
    assert abs(one.p).max() > 0.1
    for threads in (3, 7, 64):
        many = leeward.run(case, threads=threads)
        for variable in one.data_vars:
            np.testing.assert_array_equal(many[variable], one[variable], f"{variable}, {threads}")


@pytest.mark.parametrize(
    "name", ["cylinder", "wide box in flow", "ellipse", "cylinder in flow", "wide lee", "jet"]
)
def test_instruction_sets_and_single_precision_agree_to_rounding(leeward, monkeypatch, name):
    case = {**CASES[name], "initial": NOISE, "time": {"end": 7.3}}
    widest = leeward.run(case).p.values
    sets = ["baseline", "avx2", "avx512"]
    for instructions in sets[: sets.index(leeward.check(case)["instructions"]) + 1]:
        monkeypatch.setitem(os.environ, "LEEWARD_INSTRUCTIONS", instructions)
        assert leeward.check(case)["instructions"] == instructions
        assert relative(leeward.run(case).p.values, widest) < 1e-13
        single = leeward.run(case, {"scheme.precision": "single"})
        assert 1e-9 < relative(single.p.values, widest) < 1e-5


def test_unknown_instructions_are_refused(leeward, monkeypatch):
    monkeypatch.setitem(os.environ, "LEEWARD_INSTRUCTIONS", "mmx")
    assert "LEEWARD_INSTRUCTIONS" in leeward.refusal({**CASES["cylinder"], "time": {"end": 1}})


@pytest.mark.parametrize(
    ("scheme", "step", "order"),
    [("ab4", 0.05, 3), ("rk4", 0.4, 4), ("rk64", 0.4, 4), ("rk86", 0.8, 6)],
)
def test_marching_keeps_its_order_with_sources_and_forced_walls(leeward, scheme, step, order):
    case = cylinder(
        [40, 64],
        grid={"radius": 12, "outer_radius": 51},
        sources=[{"center": [25, 0], "half_width": 5, "omega": 0.35, "ramp": 1}],
        incident={"omega": 0.3, "ramp": 1},
        scheme={"time": scheme, "damping": 0, "wall": "sbp"},
        output={"harmonic": False},
    )
    coarse, middle, fine = (
        leeward.run(case, {"time": {"end": 32, "step": step / refinement}}).p.values
        for refinement in (1, 2, 4)
    )
    observed = np.log2(abs(coarse - middle).max() / abs(middle - fine).max())
    assert observed > order - 0.3


@pytest.mark.sanitize
@pytest.mark.parametrize("scheme", ["rk86", "ab4"])
def test_output_between_steps_is_exact_and_leaves_the_march_alone(leeward, scheme):
    case = box(61, 61, initial=[{"center": [30, 30], "half_width": 4}], scheme={"time": scheme})
    case["time"] = {"end": 12, "step": 0.1}
    plain = leeward.run(case)
    output = {"snapshots": {"every": 0.77}, "probes": {"every": 0.13, "points": [[36.3, 31.7]]}}
    result = leeward.run({**case, "output": output})
    np.testing.assert_array_equal(result.p[-1], plain.p[-1])
    np.testing.assert_array_equal(result.probe_time, 0.13 * np.arange(93))
    np.testing.assert_array_equal(result.time, [*(0.77 * np.arange(16)), 12])
    wanted = exact.pulse(36.3, 31.7, result.probe_time.values, (30, 30), 4)
    assert relative(result.probe_p.values[:, 0], wanted) < 1e-4


def test_short_arcs_do_not_set_the_step_and_cost_no_accuracy(leeward):
    case = {
        "grid": {"type": "cylinder", "radius": 0.5, "outer_radius": 3, "points_per_wavelength": 14},
        "incident": {"omega": 6},
        "output": {"far_field": {"angles": 36}},
    }
    wanted = exact.scatter(exact.PlaneWave(6), [exact.Cylinder(0.5)]).far_field(np.arange(36) * 10)
    relieved, plain = leeward.run(case), leeward.run(case, {"scheme.arc_relief": False})
    steps = [
        leeward.check(case, {"scheme.arc_relief": on, "scheme.time": "rk4"})["stable_step"]
        for on in (True, False)
    ]
    assert steps[0] > 2 * steps[1]
    assert relative(amplitude(relieved, "far_field")[0], wanted) < 1e-3
    assert relative(amplitude(plain, "far_field")[0], wanted) < 1e-3


def test_transient_gives_its_fourier_integral(leeward):
    """A pulse is a source with the signal δ(t), which has the response to sin ωt over i."""
    case = box(61, 61, initial=[{"center": [30, 30], "half_width": 2.5}], time={"end": 400})
    case["output"] = {"harmonic": {"omega": [0.4, 0.7]}, "probes": {"points": [[50, 35]]}}
    result = leeward.run(case)
    for k, omega in enumerate(result.omega.values):
        wanted = exact.convected_source(50, 35, exact.Source((30, 30), 2.5), omega, (0, 0)) / 1j
        assert abs(amplitude(result, "probe_p_hat")[k, 0] / wanted - 1) < 2e-3


def test_divergence_names_the_time_the_place_and_the_cause(leeward):
    case = cylinder([40, 96], initial=NOISE, time={"end": 3000}, output={"snapshots": {"every": 5}})
    skewed = meshes.write_plot3d(leeward.folder / "skewed.xyz", meshes.skewed_ring(21, 64, 2, 50))
    for keys, cause in [
        ({"time.step": 2.5, "scheme.time": "rk4"}, "past the stable limit"),
        ({"grid": skewed, "scheme.wall": "ghost"}, "ghost wall"),
    ]:
        result = leeward.run(case, keys, status=3)
        message = leeward.last.stderr
        assert "diverged at time" in message
        assert "near (" in message
        assert cause in message.split("Likely cause")[1]
        assert result.status == "diverged"
        assert np.isfinite(result.p).all()


@pytest.mark.sanitize
@pytest.mark.parametrize("name", ["wide half cylinder", "wide lined cylinder", "wide closed box"])
def test_tiles_stay_within_their_rings(leeward, name):
    """A step of the hardest layouts, for the sanitizers to watch."""
    case = {**CASES[name], "initial": NOISE, "time": {"end": 1.2}}
    one, many = leeward.run(case), leeward.run(case, threads=3)
    assert abs(one.p).max() > 0.1
    np.testing.assert_array_equal(many.p, one.p)


def test_the_threads_of_openblas_change_nothing(leeward):
    """The potential flow round two bodies solves a dense system large enough to be shared."""
    bodies = [{"center": [x, 0], "radius": 8} for x in (-18, 18)]
    grid = {"type": "overset", "x": [-50, 50], "y": [-32, 32], "spacing": 1, "bodies": bodies}
    case = {"grid": grid, "flow": {"mach": 0.2}, "incident": {"omega": 0.3}, "time": {"end": 1}}
    found = []
    for count in "14":
        leeward(*leeward.run_arguments(case), env=os.environ | {"OPENBLAS_NUM_THREADS": count})
        found.append(leeward.result().p.values)
    np.testing.assert_array_equal(*found)
