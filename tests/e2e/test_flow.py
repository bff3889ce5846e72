"""Sound in a moving medium."""

import numpy as np
import pytest
import xarray as xr

import growth
from accuracy import amplitude, relative
from driver import CASES
from leeward_post import exact

OBLIQUE = [0.3 * np.cos(0.6), 0.3 * np.sin(0.6)]
WIDE_LAYER = {"cells": 36, "power": 4, "sigma": 1.5}


def polar(outer_radius, **keys):
    """A cylinder of radius 10 cells, with probes on a ring just inside r = 70."""
    return {
        "grid": {
            "type": "cylinder",
            "radius": 10,
            "outer_radius": outer_radius,
            "points": [outer_radius - 9, 240],
        },
        "flow": {"mach": OBLIQUE},
        "scheme": {"time": "rk64"},
        "time": {"end": 150, "step": 0.5},
        "output": {
            "probes": {
                "every": 1,
                "fields": ["p", "u", "v"],
                "rings": [{"center": [0, 0], "radius": 68, "count": 48}],
            }
        },
        **keys,
    }


@pytest.mark.validation
def test_oblique_layer_lets_three_vortices_out_of_a_box(leeward):
    """Parrish and Hu's example A."""
    centers = [[25, 0], [25 / 2**0.5, 25 / 2**0.5], [0, 25]]
    ends = [[-45, -45], [45, -45], [45, 45], [-45, 45], [-45, -45]]
    case = {
        "grid": {"type": "box", "x": [-50, 50], "y": [-50, 50], "spacing": 1},
        "flow": {"mach": [0.5, 0.5]},
        "initial": [{"type": "pulse", "center": [0, 0], "half_width": 4}]
        + [
            {"type": t, "center": c, "half_width": 4}
            for c in centers
            for t in ("entropy", "vortex")
        ],
        "time": {"end": 160},
        "output": {
            "probes": {
                "every": 4,
                "fields": ["p", "u", "v", "rho"],
                "lines": [{"from": ends[k], "to": ends[k + 1], "count": 31} for k in range(4)],
            }
        },
    }
    errors = []
    for cells in (10, 15, 20):
        result = leeward.run(case, {"absorber": {"cells": cells, "power": 3, "sigma": 2}})
        at = (result.probe_x.values, result.probe_y.values, result.probe_time.values)
        mach = (0.5, 0.5)
        p = exact.pulse(*at, (0, 0), 4, mach=mach)
        velocity = np.array(exact.pulse_velocity(*at, (0, 0), 4, mach=mach))
        velocity += sum(np.array(exact.vortex(*at, c, 4, mach=mach)) for c in centers)
        rho = p + sum(exact.entropy_spot(*at, c, 4, mach=mach) for c in centers)
        peak = abs(velocity).max()
        errors.append(
            max(
                relative(result.probe_rho.values, rho),
                relative(np.array([result.probe_u, result.probe_v]), velocity),
                abs(result.probe_p.values - p).max() / peak,
            )
        )
    print("error with 10, 15 and 20 cells:", errors)
    assert result.equations == "lee"
    assert errors[0] < 0.01
    assert errors[2] < errors[1] < errors[0]


@pytest.mark.parametrize("equations", ["auto", pytest.param("lee", marks=pytest.mark.validation)])
def test_curved_layer_is_matched_in_oblique_potential_flow(leeward, equations):
    keys = {"equations": equations, "initial": [{"center": [40, 0], "half_width": 4}]}
    reference = leeward.run(polar(160, absorber=WIDE_LAYER, **keys))
    result = leeward.run(polar(70, **keys))
    reflection = relative(result.probe_p.values, reference.probe_p.values)
    print("reflection:", reflection)
    assert reflection <= 2e-4


@pytest.mark.validation
@pytest.mark.parametrize("angle", [0.6, 1.2], ids=["head-on", "at-a-slant"])
def test_curved_layer_lets_a_vortex_out(leeward, angle):
    center = [45 * np.cos(angle), 45 * np.sin(angle)]
    keys = {
        "initial": [{"type": "vortex", "center": center, "half_width": 5}],
        "time": {"end": 300, "step": 0.5},
    }
    reference = leeward.run(polar(190, absorber=WIDE_LAYER, **keys))
    result = leeward.run(polar(70, **keys))
    assert result.equations == "lee"
    velocity, wanted = (np.array([r.probe_u, r.probe_v]) for r in (result, reference))
    pressure = abs(result.probe_p.values - reference.probe_p.values).max() / abs(wanted).max()
    print("velocity and pressure error over peak velocity:", relative(velocity, wanted), pressure)
    assert relative(velocity, wanted) < 2e-4
    assert pressure < 2e-4


@pytest.mark.validation
@pytest.mark.parametrize("equations", ["ape", "lee"])
@pytest.mark.parametrize("wall", ["ghost", "sbp"])
def test_nothing_grows_in_10000_cell_crossings(leeward, equations, wall):
    initial = [{"center": [40, 0], "half_width": 4}]
    if equations == "lee":
        initial.append({"type": "vortex", "center": [-30, -20], "half_width": 5, "amplitude": 0.1})
    case = polar(70, equations=equations, initial=initial, scheme={"wall": wall})
    case.update(time={"end": 10000}, output={"snapshots": {"every": 250}, "surface": False})
    p = leeward.run(case).p.values
    assert growth.find_rise({"p": p.reshape(len(p), -1)}) is None
    assert abs(p[-1]).max() < 1e-3


@pytest.mark.parametrize(
    ("mach", "equations", "kind"),
    [
        ([0.5, 0], "auto", "monopole"),
        ([0.3, -0.3], "auto", "monopole"),
        ([0, 0.4], "ape", "monopole"),
        ([0.4, 0], "lee", "dipole"),
    ],
)
@pytest.mark.both_solvers
def test_source_in_uniform_flow_matches_the_convected_greens_function(
    leeward, mach, equations, kind
):
    source = {"type": kind, "center": [0.2, -0.1], "half_width": 0.15}
    if kind == "dipole":
        source["angle"] = 0
    # A dipole sheds vortices, which carry no pressure, so it has the same far field all round.
    result = leeward.run(
        {
            "grid": {"type": "box", "x": [-2, 2], "y": [-2, 2], "spacing": 0.05},
            "equations": equations,
            "flow": {"mach": mach},
            "sources": [{**source, "omega": 6}],
            "output": {
                "probes": {"rings": [{"center": [0, 0], "radius": 1.8, "count": 24}]},
                "far_field": {"angles": 36},
            },
        }
    )
    wanted = exact.Source(**{**source, "center": tuple(source["center"])})
    near = exact.convected_source(result.probe_x, result.probe_y, wanted, 6, tuple(mach))
    far = exact.convected_far_field(result.angle.values, wanted, 6, tuple(mach))
    errors = (
        relative(amplitude(result, "probe_p_hat")[0], near),
        relative(amplitude(result, "far_field")[0], far),
    )
    print("near and far:", errors)
    assert max(errors) < 1e-3


def scattering_in_flow(mach, **keys):
    return {
        "grid": {"type": "cylinder", "radius": 0.5, "outer_radius": 3, "points": [41, 160]},
        "flow": {"mach": [0.8 * mach, 0.6 * mach]},
        "output": {"probes": {"rings": [{"center": [0, 0], "radius": 1, "count": 24}]}},
        **keys,
    }


@pytest.mark.parametrize("forcing", ["source", "plane wave"])
@pytest.mark.both_solvers
def test_slow_flow_tends_to_taylors_transformation_as_mach_squared(leeward, forcing):
    if forcing == "source":
        keys = {"sources": [{"center": [-1.2, 1.4], "half_width": 0.14, "omega": 4}]}
        wave = exact.Source((-1.2, 1.4), 0.14)
    else:
        keys = {"incident": {"type": "plane_wave", "omega": 4, "angle": 100}}
        wave = exact.PlaneWave(4, 100)
    differences = []
    for mach in (0.1, 0.05):
        result = leeward.run(scattering_in_flow(mach, **keys))
        wanted = exact.taylor_cylinder(
            result.probe_x, result.probe_y, wave, 4, exact.Cylinder(0.5), (0.8 * mach, 0.6 * mach)
        )
        differences.append(relative(amplitude(result, "probe_p_hat")[0], wanted))
    print("differences at Mach 0.1 and 0.05:", differences)
    assert differences[0] < 0.1
    assert 3.5 < differences[0] / differences[1] < 4.5


@pytest.mark.parametrize("wall", ["ghost", "sbp"])
def test_lee_and_ape_agree_on_irrotational_sound(leeward, wall):
    """With the base flow read back from a file, `lee` runs in its general form, gradient terms and
    all."""
    case = scattering_in_flow(
        0.15,
        initial=[{"center": [-1.2, 0.3], "half_width": 0.2}],
        time={"end": 2.5},
        scheme={"wall": wall},
    )
    case["grid"]["points"] = [61, 240]
    case["output"]["probes"]["every"] = 0.05
    ape = leeward.run(case, {"equations": "ape"})
    stored = {"type": "file", "path": str(leeward.output / "result.nc")}
    carried = leeward.run(case, {"equations": "lee"})
    general = leeward.run({**case, "flow": stored})
    still = leeward.run({**case, "flow": {"mach": [0, 0]}})
    assert (ape.equations, carried.equations, general.equations) == ("ape", "lee", "lee")
    print("general lee against ape:", relative(general.probe_p.values, ape.probe_p.values))
    assert relative(carried.probe_p.values, ape.probe_p.values) < 1e-12
    assert relative(general.probe_p.values, ape.probe_p.values) < 5e-5
    assert relative(still.probe_p.values, ape.probe_p.values) > 0.3


def test_carried_vorticity_and_entropy_agree_with_the_general_equations(leeward):
    """A vortex and an entropy spot make sound as they pass the body, in both formulations."""
    initial = [
        {"type": "vortex", "center": [-0.9, 0.7], "half_width": 0.16},
        {"type": "entropy", "center": [0.1, -1.15], "half_width": 0.16, "amplitude": 0.5},
    ]
    case = scattering_in_flow(0.15, initial=initial, time={"end": 2}, scheme={"wall": "ghost"})
    case["grid"]["points"] = [61, 240]
    carried = leeward.run(case)
    general = leeward.run(
        {**case, "flow": {"type": "file", "path": str(leeward.output / "result.nc")}}
    )
    errors = {
        name: relative(carried[name].values, general[name].values)
        for name in ("u", "v", "rho", "p")
    }
    print(errors)
    assert max(errors.values()) < 5e-3


def base_velocity(result):
    return result.base_u.values + 1j * result.base_v.values


def test_potential_flow_round_an_ellipse_is_that_of_the_conformal_map(leeward):
    a, b, mach, circulation = 1, 0.5, 0.2 * np.exp(0.4j), 0.1
    result = leeward.run(
        {
            "grid": {
                "type": "ellipse",
                "semi_axes": [a, b],
                "outer_radius": 4,
                "points": [40, 128],
            },
            "flow": {
                "mach": [mach.real, mach.imag],
                "circulation": circulation,
                "compressible": False,
            },
            "initial": [{"center": [2, 0], "half_width": 0.5}],
            "time": {"end": 0.1},
        }
    )
    z, focus, radius = result.x.values + 1j * result.y.values, np.sqrt(a * a - b * b), (a + b) / 2
    circle = (z + np.sqrt(z - focus) * np.sqrt(z + focus)) / 2
    conjugate = (
        mach.conjugate() - mach * radius**2 / circle**2 + circulation / (2j * np.pi * circle)
    )
    wanted = np.conj(conjugate / (1 - focus**2 / (4 * circle**2)))
    assert relative(base_velocity(result), wanted) < 1e-6
    enthalpy = result.base_sound_speed**2 / 0.4 + abs(wanted) ** 2 / 2
    assert np.allclose(enthalpy, 1 / 0.4 + abs(mach) ** 2 / 2, rtol=1e-6)
    assert np.allclose(result.base_rho**0.4, result.base_sound_speed**2)


def test_airfoil_takes_the_circulation_of_thin_airfoil_theory(leeward):
    case = {
        "grid": {
            "type": "airfoil",
            "naca": "0012",
            "angle": 4,
            "outer_radius": 3,
            "points": [40, 160],
        },
        "flow": {"mach": [0.2, 0]},
        "initial": [{"center": [0, 1.5], "half_width": 0.4}],
        "time": {"end": 0.01},
    }
    result = leeward.run(case)
    ring = (result.x.values + 1j * result.y.values)[-1]
    step = (np.roll(ring, -1) - np.roll(ring, 1)) / 2
    circulation = np.sum(np.conj(base_velocity(result)[-1]) * step).real
    # Γ = -π U c sin α, times 1 + 0.77 × the thickness.
    assert circulation == pytest.approx(-np.pi * 0.2 * np.sin(np.radians(4)) * 1.092, rel=0.05)


@pytest.mark.validation
def test_jet_bends_sound_away_from_its_axis(leeward):
    result = leeward.run(
        CASES / "jet-refraction.yaml", {"grid.x": [-6, 7], "grid.y": [0, 6], "time.end": 20}
    )
    level = abs(amplitude(result, "probe_p_hat")[0])
    loudest = 5 * np.argmax(level[:19])
    # Rays that leave along the axis turn to acos(1/(1 + M)) = 51°, and none arrives below that.
    assert 40 <= loudest <= 65
    assert level[0] < 0.3 * level[loudest // 5]


def test_short_waves_upstream_in_a_jet_draw_a_warning(leeward):
    case = {
        "grid": {"type": "box", "x": [-3, 3], "y": [-3, 3], "spacing": 0.1},
        "flow": {"type": "jet", "mach": [0.1, 0], "half_width": 0.8},
        "sources": [{"type": "monopole", "center": [0, 0], "half_width": 0.2, "frequency": 1}],
    }
    assert "under-resolved" not in str(leeward.check(case)["warnings"])
    warnings = str(leeward.check(case, {"flow.mach": [0.7, 0]})["warnings"])
    assert "under-resolved: it has 3 points a wavelength" in warnings


def test_sound_crosses_a_hot_stream_as_impedances_say(leeward, tmp_path):
    """A base state from a file: across a smooth rise in sound speed at one pressure, p ∝ √(ρc)."""
    case = {
        "grid": {"type": "box", "x": [0, 60], "y": [0, 0.5], "points": [481, 4]},
        "boundaries": {"bottom": "periodic", "top": "periodic"},
        "initial": [{"type": "wave_packet", "center": [10, 0], "half_width": 2.5, "wavenumber": 4}],
        "time": {"end": 34},
        "output": {"probes": {"every": 0.02, "points": [[50, 0]]}},
    }
    leeward("grid", leeward.case_file(case), "-o", "grid.nc")
    base = xr.load_dataset(tmp_path / "grid.nc")[["x", "y"]].reset_coords()
    base["c"] = 1.5 + 0.5 * np.tanh((base.x - 32) / 4)
    base["rho"] = 1 / base.c**2
    base["u"] = base["v"] = 0 * base.c
    base.to_netcdf(tmp_path / "base.nc")
    result = leeward.run(case, {"flow": {"type": "file", "path": "base.nc"}})
    assert abs(result.probe_p).max() == pytest.approx(0.5 * np.sqrt(0.5), rel=0.01)


PULSE = {"initial": [{"center": [2, 0], "half_width": 0.4}], "time": {"end": 1}}
CYLINDER = {"grid": {"type": "cylinder", "radius": 0.5, "outer_radius": 3, "spacing": 0.1}, **PULSE}
BOX = {"grid": {"type": "box", "x": [0, 4], "y": [-2, 2], "spacing": 0.1}, **PULSE}


@pytest.mark.parametrize(
    ("case", "keys", "words"),
    [
        (CYLINDER, {"flow.mach": [0.6, 0]}, ["supersonic at (", "0.5)"]),
        (
            CYLINDER,
            {"flow": {"type": "uniform", "mach": [0.2, 0]}},
            ["through the wall at (0.5, 0)"],
        ),
        (CYLINDER, {"flow.mach": [0.1, 0.1], "grid.half": True}, ["through the symmetry line"]),
        (CYLINDER, {"flow.mach": [0.1, 0], "boundaries.inner": "soft"}, ["soft"]),
        (BOX, {"flow.mach": [0.1, 0.1], "boundaries.bottom": "wall"}, ["through the wall"]),
        (BOX, {"flow": {"type": "potential", "mach": [0.1, 0]}}, ["needs a closed body"]),
        (BOX, {"equations": "ape", "initial.0.type": "vortex"}, ["ape", "use 'lee'"]),
    ],
)
def test_impossible_flows_are_refused_with_the_place(leeward, case, keys, words):
    message = leeward.refusal(case, keys)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("case", "keys", "equations"),
    [
        (CYLINDER, {"flow.mach": [0.2, 0.1]}, "ape"),
        (CYLINDER, {"flow.mach": [0.2, 0.1], "initial.0.type": "vortex"}, "lee"),
        (BOX, {"flow.mach": [0.2, 0]}, "lee"),
        (BOX, {"flow": {"type": "jet", "mach": [0.5, 0], "half_width": 0.5}}, "lee"),
    ],
)
def test_auto_says_which_equations_it_picked(leeward, case, keys, equations):
    assert f"equations: {equations}, since" in str(leeward.check(case, keys))


@pytest.mark.parametrize(
    ("y", "fields", "warned"), [(0.3, ["p", "u"], True), (0.3, ["p"], False), (1.2, ["u"], False)]
)
def test_the_velocity_of_a_pulse_within_a_jet_draws_a_warning(leeward, y, fields, warned):
    case = {
        "grid": {"x": [-2, 2], "y": [-2, 2]},
        "flow": {"type": "jet", "mach": 0.4, "half_width": 0.3},
        "initial": [{"center": [0, y], "half_width": 0.2}],
        "output": {"snapshots": {"fields": fields}},
    }
    assert ("sheds vorticity" in "".join(leeward.check(case)["warnings"])) == warned
