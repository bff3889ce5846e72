"""The compressible potential flow, against series, conformal maps and the conservation of mass."""

import re

import netCDF4
import numpy as np
import pytest

from accuracy import relative
from meshes import c_grid, write_plot3d
from solution_files import write_mesh

BRIEF = {"initial": [{"center": [0, 1.2], "half_width": 0.5}], "time": {"end": 1e-6}}
CYLINDER = {"type": "cylinder", "radius": 0.5, "outer_radius": 2, "points": [41, 96]}
BOX = {"x": [-2, 2], "y": [-2, 2], "spacing": 0.07, "bodies": [{"radius": 0.5}]}
ELEMENTS = BOX | {"method": "elements"}
GROUND, DUCT = {"bottom": "wall"}, {"bottom": "wall", "top": "wall"}


def solve(leeward, grid, mach, boundaries=None, **flow):
    case = {"grid": grid, "flow": {"mach": mach, **flow}, "boundaries": boundaries or {}}
    return leeward.run(case | BRIEF)


def points_of(result):
    return result.x.values + 1j * result.y.values


def velocity_of(result):
    return result.base_u.values + 1j * result.base_v.values


def circulation_of(leeward):
    return float(re.search(r"a circulation of (\S+)", leeward.last.stderr)[1])


def crest_speed(mach):
    """Janzen and Rayleigh's series for the top speed on a cylinder."""
    return mach * (2 + 7 / 6 * mach**2 + 2.5783 * mach**4 + 7.5146 * mach**6)


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("grid", "boundaries", "group", "tolerance"),
    [
        (CYLINDER, None, None, 2e-6),
        (CYLINDER | {"half": True, "points": [41, 49]}, None, None, 2e-6),
        (BOX | {"method": "overset"}, None, "body_1", 5e-6),
        (ELEMENTS | {"y": [0, 2]}, GROUND, None, 2e-5),
    ],
    ids=["polar", "half", "overset", "hump"],
)
def test_the_top_speed_on_a_cylinder_follows_the_series(
    leeward, grid, boundaries, group, tolerance
):
    solve(leeward, grid, 0.1, boundaries)
    top = abs(velocity_of(leeward.result(group))).max()
    assert top == pytest.approx(crest_speed(0.1), rel=tolerance)


def test_a_cylinder_turns_critical_at_mach_0_3982(leeward):
    result = solve(leeward, CYLINDER, 0.397)
    assert 0.98 < (abs(velocity_of(result)) / result.base_sound_speed).max() < 1
    fast = {"grid": CYLINDER, "flow": {"mach": 0.3985}, **BRIEF}
    assert "an incompressible one stands in" in leeward("check", leeward.case_file(fast)).stderr
    message = leeward.refusal(fast, {"flow.compressible": True})
    assert re.search(r"supersonic at \(0, -?0.5\)", message)
    solve(leeward, CYLINDER, 0.42, compressible=False)


def divergence_and_curl(result):
    """Of ρU and of U over the free stream's, by differences that know nothing of the solver."""
    z = points_of(result)[6:]
    r, turn = abs(z[:, :1]), z[:1] / abs(z[:1])
    weights = np.array([-1, 9, -45, 0, 45, -9, 1]) / 60 / (r[1, 0] - r[0, 0])

    def both(f):
        polar = f[6:] / turn
        around = np.fft.ifft(2j * np.pi * np.fft.fftfreq(z.shape[1]) * np.fft.fft(polar))
        across = sum(w * (r * polar)[k : len(r) - 6 + k] for k, w in enumerate(weights))
        return (across - 1j * around[3:-3] * z.shape[1] / (2 * np.pi)) / r[3:-3]

    velocity = velocity_of(result)
    return abs(both(result.base_rho.values * velocity).real).max(), abs(both(velocity).imag).max()


def test_mass_is_conserved_with_circulation(leeward):
    keys = {"grid": CYLINDER, "mach": [0.2, 0.15], "circulation": 0.2}
    result = solve(leeward, **keys)
    assert max(divergence_and_curl(result)) < 2e-5
    ring = points_of(result)[-1]
    assert np.mean(np.conj(velocity_of(result)[-1]) * 2j * np.pi * ring).real == pytest.approx(0.2)
    assert divergence_and_curl(solve(leeward, **keys, compressible=False))[0] > 1e-2


@pytest.mark.validation
def test_slow_flow_round_random_ellipses_is_that_of_the_conformal_map(leeward):
    dice = np.random.default_rng(0)
    for k in range(24):
        b, angle, heading = dice.uniform([0.15, -90, 0], [0.9, 90, 7])
        mach, circulation = 1e-4 * np.exp(1j * heading), dice.uniform(-1e-4, 1e-4)
        body = {"type": "ellipse", "semi_axes": [1, b], "angle": angle}
        grid, group, tolerance = [
            (body | {"outer_radius": 3, "spacing": 0.1}, None, 2e-5),
            (BOX | {"bodies": [body], "method": "overset", "spacing": 0.05}, "body_1", 1e-4),
            (ELEMENTS | {"bodies": [body]}, None, 2e-3),
        ][k % 3]
        solve(leeward, grid, [mach.real, mach.imag], circulation=circulation)
        result, turn = leeward.result(group), np.exp(1j * np.radians(angle))
        z, focus, far = points_of(result) / turn, np.sqrt(1 - b * b), mach / turn
        circle = z * (1 + np.sqrt(1 - focus**2 / z**2)) / 2
        conjugate = far.conj() - far * (0.5 + b / 2) ** 2 / circle**2
        conjugate += circulation / (2j * np.pi * circle)
        wanted = turn * np.conj(conjugate / (1 - focus**2 / (4 * circle**2)))
        rows = slice(None) if k % 3 == 2 else np.r_[0, 6 : len(z)]  # the others are interpolated
        error = relative(velocity_of(result)[rows], wanted[rows])
        print(k % 3, error)
        assert error < tolerance


def test_a_sharp_edge_on_elements_takes_joukowskis_circulation(leeward):
    section = {"type": "airfoil", "joukowski": [0.1, 0], "angle": 4}
    solve(leeward, ELEMENTS | {"bodies": [section]}, 1e-3)
    radius = 1.1 / (2 + 1.2 + 1 / 1.2)
    wanted = -4e-3 * np.pi * radius * np.sin(np.radians(4))
    assert circulation_of(leeward) == pytest.approx(wanted, rel=1e-3)


@pytest.mark.validation
def test_the_lift_of_a_thin_section_follows_prandtl_and_glauert(leeward):
    grid = ELEMENTS | {"bodies": [{"type": "airfoil", "joukowski": [0.02, 0], "angle": 0.3}]}
    lifts = []
    for mach in (1e-3, 0.5):
        solve(leeward, grid, mach)
        lifts.append(circulation_of(leeward) / mach)
    print("over Prandtl and Glauert's:", lifts[1] / lifts[0] * np.sqrt(0.75))
    assert 1 < lifts[1] / lifts[0] * np.sqrt(0.75) < 1.01  # thickness adds a little


@pytest.mark.validation
def test_a_c_grid_takes_the_kutta_condition(leeward):
    grid = write_plot3d(leeward.folder / "mesh", c_grid(31, 30, 20, height=1.6))
    solve(leeward, grid, [0.01, 0.0005])
    assert 1.05 < circulation_of(leeward) / (-np.pi * 0.0005) < 1.2


def channel(floor, ni=121, nj=25):
    x, share = np.meshgrid(np.linspace(-6, 6, ni), np.linspace(0, 1, nj))
    return x + 1j * (floor(x) + share * (1 - floor(x)))


def test_a_duct_that_narrows_keeps_its_mass_flux(leeward):
    grid = write_plot3d(leeward.folder / "mesh", channel(lambda x: 0.2 + 0.2 * np.tanh(1.5 * x)))
    result = solve(leeward, grid, 0.3, {"jmin": "wall", "jmax": "wall"})
    flux = (result.base_rho * result.base_u).values
    np.testing.assert_allclose(flux[:, 0], 0.3, rtol=1e-5)
    np.testing.assert_allclose(flux[:, -1], 0.3 / 0.6, rtol=1e-5)


@pytest.mark.validation
@pytest.mark.parametrize("method", ["differences", "elements"])
def test_the_layer_suits_the_speed_at_each_end_of_a_duct(leeward, method):
    """The flow doubles its speed. A longer duct gives the same sound."""

    def run(length):
        x, share = np.meshgrid(np.arange(-5, length + 0.01, 0.1), np.linspace(0, 1, 25))
        floor = 0.2 + 0.2 * np.tanh(1.5 * x)
        z = x + 1j * (floor + share * (1 - floor))
        blocks = [z] if method == "differences" else [z[:, :36], z[:, 35:]]
        write_mesh(leeward.folder / "mesh", blocks)
        sides = [
            {"block": k + 1, "side": side, "type": "wall"}
            for k in range(len(blocks))
            for side in ("jmin", "jmax")
        ]
        case = {
            "grid": {"type": "file", "path": "mesh"},
            "boundaries": {"faces": sides} if len(blocks) > 1 else {"jmin": "wall", "jmax": "wall"},
            "flow": {"mach": 0.3},
            "initial": [{"center": [-2, 0.5], "half_width": 0.5}],
            "time": {"end": 40},
            "output": {"probes": {"every": 0.2, "points": [[4, 0.7]]}},
        }
        return leeward.run(case).probe_p.values

    short, long = run(5), run(12)
    print("reflection:", relative(short, long))
    assert "warning" not in leeward.last.stderr
    assert relative(short, long) < 1e-3


def test_a_flow_passes_over_a_hump_in_a_mesh_file(leeward):
    """The mesh is the image of a rectangle under a conformal map, whose lines the flow follows."""
    w = np.linspace(-4, 4, 161) + 1j * np.linspace(0, 3, 61)[:, None]
    grid = write_plot3d(leeward.folder / "mesh", w - 0.05j / (w + 1j) ** 6)
    result = solve(leeward, grid, 1e-4, {"jmin": "wall"})
    wanted = np.conj(1e-4 / (1 + 0.3j / (w + 1j) ** 7))
    assert relative(velocity_of(result), wanted) < 3e-5


@pytest.mark.validation
def test_a_row_of_cylinders_between_periodic_sides_is_one_in_a_duct(leeward):
    grid = BOX | {"method": "overset"}
    row = velocity_of(solve(leeward, grid, 0.2, {"bottom": "periodic", "top": "periodic"}))
    duct = velocity_of(solve(leeward, grid, 0.2, DUCT))
    assert "would cross" not in leeward.last.stderr
    assert np.nanmax(abs(row - duct[:-1])) < 1e-5


def plate(end):
    return {"type": "plate", "from": [0, 0], "to": end}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {
                "grid.bodies": [
                    {"type": "polygon", "vertices": [[0, 0], [1, 0], [1, 0.5], [0, 0.5]]}
                ]
            },
            "round the sharp corner at (",
        ),
        ({"grid.bodies": [plate([1, -0.05])]}, "round the sharp edge at (0, 0)"),
        ({"boundaries": GROUND, "flow.mach": [0.2, 0.1]}, "turn flow.mach along it"),
        ({"boundaries": DUCT | {"right": "wall"}}, "it closes the duct"),
        ({"boundaries": GROUND, "grid.y": [0, 2], "flow.circulation": 0.1}, "a single body only"),
        ({"grid.bodies.0.boundary": "soft"}, "soft"),
    ],
)
def test_flows_that_have_no_potential_are_refused(leeward, keys, words):
    case = {"grid": ELEMENTS | {"spacing": 0.2}, "flow": {"mach": 0.2}, **BRIEF}
    assert words in leeward.refusal(case, keys)


def test_a_plate_along_the_stream_leaves_it_uniform(leeward):
    grid = ELEMENTS | {"spacing": 0.2, "bodies": [plate([1, 0])]}
    np.testing.assert_allclose(velocity_of(solve(leeward, grid, 0.2)), 0.2, atol=1e-14)


def test_a_checkpoint_keeps_its_kind_of_flow(leeward):
    """One from before the flow was compressible has no such key, and no such attribute."""
    case = {"grid": CYLINDER, "flow": {"mach": 0.3}, **BRIEF, "time": {"end": 0.2, "step": 0.01}}
    for compressible in (True, False):
        stated = {"flow.compressible": compressible}
        whole = leeward.run(case, stated | {"time.end": 0.4})
        leeward.run(case, stated, output=f"resumed-{compressible}")
        with netCDF4.Dataset(leeward.output / "checkpoint.nc", "a") as checkpoint:
            checkpoint.case = re.sub(r"\n *compressible: false", "", checkpoint.case)
        resumed = leeward.run(case, {"time.end": 0.4}, output=leeward.output, flags=["--resume"])
        np.testing.assert_array_equal(resumed.p[-1], whole.p[-1])
