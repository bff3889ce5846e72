"""Plane waves, sources, linings and far fields against exact solutions."""

import itertools

import numpy as np
import pytest

from accuracy import amplitude, errors, relative, worst_error
from driver import CASES
from leeward_post import exact

SMALL_CYLINDER = {
    "grid": {"type": "cylinder", "outer_radius": 1.5, "half": True, "points_per_wavelength": 16},
    "incident": {"omega": 6},
    "output": {"far_field": {"angles": 72}},
}
BOX = {"x": [-2, 2], "y": [-2, 2], "spacing": 0.0625}
BURST = {"half_width": 0.2, "omega": 5, "signal": {"type": "burst", "cycles": 2, "start": 0.3}}


@pytest.fixture(scope="module")
def rigid(module_leeward):
    return module_leeward.run(CASES / "cylinder-plane-wave.yaml"), errors(module_leeward)


def test_rigid_far_field(rigid):
    result, found = rigid
    table = np.array([-0.553059426 + 0.9322896664j, 0.3390140256 + 0.2233385917j])
    assert relative(amplitude(result, "far_field")[0, [0, 60]], table) <= 1e-3
    assert set(found) == {"p_hat", "surface_p_hat", "far_field", "radiated_power", "cross_sections"}
    assert max(found.values()) <= 1e-3


def test_optical_theorem(rigid):
    result, _ = rigid
    pattern = amplitude(result, "far_field")[0]
    scattered = 2 * np.pi * np.mean(abs(pattern) ** 2)
    assert scattered == pytest.approx(-(np.sqrt(0.8j * np.pi) * pattern[0]).real, rel=1e-3)
    assert scattered == pytest.approx(result.scattering_cross_section.item(), rel=1e-6)


def test_total_field_is_scattered_plus_incident(rigid):
    result, _ = rigid
    total = amplitude(result, "p_hat")[0]
    assert (
        relative(total - amplitude(result, "p_scattered_hat")[0], np.exp(10j * result.x.values))
        < 1e-9
    )
    assert relative(result.p_rms.values, abs(total) / np.sqrt(2)) < 1e-3


def test_force_on_the_cylinder(rigid):
    result, _ = rigid
    normal = np.exp(2j * np.pi * np.arange(64) / 64)
    field = exact.scatter(exact.PlaneWave(10), [exact.Cylinder(0.5)])
    force = -np.pi * np.mean(field.total(normal.real / 2, normal.imag / 2) * normal.real)
    assert amplitude(result, "force_x_hat").item() == pytest.approx(force, rel=1e-3)
    assert abs(amplitude(result, "force_y_hat").item()) < 1e-10
    last = result.isel(probe_time=slice(-20, None))
    assert (
        relative(last.force_x.values[:, 0], (force * np.exp(-10j * last.probe_time.values)).real)
        < 2e-3
    )


@pytest.mark.both_solvers
def test_lined_far_field(leeward):
    result = leeward.run(CASES / "cylinder-lined.yaml")
    table = np.array([-1.076143388 + 0.8562922823j, 0.1310131576 - 0.1271836496j])
    assert relative(amplitude(result, "far_field")[0, [0, 60]], table) <= 5e-3
    assert errors(leeward)["far_field"] <= 5e-3


@pytest.mark.parametrize("terms", list(itertools.product((0, 0.7), (0, 0.1), (0, 5))), ids=str)
@pytest.mark.both_solvers
def test_any_impedance_terms_may_be_zero(leeward, terms):
    lining = dict(zip(("resistance", "mass", "stiffness"), terms, strict=True))
    leeward.run(SMALL_CYLINDER, {"boundaries.inner": {"type": "impedance", **lining}})
    assert errors(leeward)["far_field"] <= 5e-3


@pytest.mark.parametrize("term", ["resistance", "mass", "stiffness"])
def test_an_active_wall_is_refused(leeward, term):
    assert "passive" in leeward.refusal(
        CASES / "cylinder-lined.yaml", {f"boundaries.inner.{term}": -1}
    )


def test_impedance_tube(leeward):
    leeward.run(CASES / "impedance-tube.yaml")
    assert errors(leeward)["probe_p"] <= 1e-3


@pytest.mark.both_solvers
def test_source_beside_a_cylinder(leeward):
    result = leeward.run(CASES / "cylinder-source.yaml")
    table = np.array([0.0690363684 - 0.1424433167j, -0.1756221943 + 0.008138653593j])
    assert relative(amplitude(result, "probe_p_hat")[0, [0, 11]], table) <= 1e-3
    assert worst_error(leeward) <= 1e-3


@pytest.mark.validation
@pytest.mark.both_solvers
def test_spectrum_from_one_run(leeward):
    result = leeward.run(CASES / "cylinder-spectrum.yaml")
    assert list(result.omega) == list(range(1, 21))
    assert errors(leeward)["far_field"] <= 1e-3


@pytest.mark.both_solvers
def test_si_and_unit_free_forms_agree(leeward):
    si = leeward.run(CASES / "cylinder-si.yaml")
    assert errors(leeward)["far_field"] <= 5e-3
    length, time, pressure = 0.1, 0.1 / 343, 1.418
    lining = {"type": "impedance", "resistance": 1, "mass": 4e-5 / time, "stiffness": 3000 * time}
    free = leeward.run(
        {
            "grid": {
                "type": "cylinder",
                "radius": 1,
                "outer_radius": 4,
                "points_per_wavelength": 16,
            },
            "boundaries": {"inner": lining},
            "incident": {"frequency": 2000 * time},
            "output": {"far_field": {"angles": 360}},
        }
    )
    for name, power in {"p_hat": 0, "far_field": 0.5, "force_x_hat": 1}.items():
        assert (
            relative(amplitude(si, name), pressure * length**power * amplitude(free, name)) < 1e-9
        )
    assert relative(si.u.values, pressure / (1.2 * 343) * free.u.values) < 1e-9
    assert (
        relative(si.absorption_cross_section, length * free.absorption_cross_section.values) < 1e-9
    )
    level = 20 * np.log10(abs(amplitude(si, "probe_p_hat")[0]) / np.sqrt(2) / 2e-5)
    assert si.probe_spl.values == pytest.approx(level, abs=0.01)
    assert (si.x.units, si.time.units, si.p.units, si.frequency.units) == ("m", "s", "Pa", "Hz")


@pytest.mark.parametrize(
    "kind",
    [{"type": "monopole"}, {"type": "dipole", "angle": 25}]
    + [{"type": "quadrupole", "angle": 25, "lateral": lateral} for lateral in (False, True)],
    ids=["monopole", "dipole", "longitudinal", "lateral"],
)
@pytest.mark.both_solvers
def test_each_kind_of_source_in_si_units(leeward, kind):
    source = {"center": [0.2, -0.1], "half_width": 0.2, "frequency": 270, "amplitude": 3, **kind}
    case = {"grid": BOX, "sources": [source], "output": {"far_field": {"angles": 36}}}
    result = leeward.run(case, {"medium": {"sound_speed": 340, "density": 1.2}})
    assert worst_error(leeward) <= 1e-3
    power = np.pi * np.mean(abs(amplitude(result, "far_field")) ** 2) / (1.2 * 340)
    assert result.radiated_power.item() == pytest.approx(power, rel=1e-3)


@pytest.mark.validation
def test_burst_beside_a_cylinder_until_it_has_decayed(leeward):
    result = leeward.run(CASES / "quadrupole-burst.yaml", {"output.snapshots": {"fields": ["p"]}})
    assert abs(result.probe_p[-10:]).max() < 1e-3 * abs(result.probe_p).max()
    found = errors(leeward)
    assert max(found[name] for name in ("probe_p", "probe_p_hat", "far_field")) <= 1e-3


def test_history_from_csv_acts_like_the_burst_that_it_samples(leeward):
    probes = {"every": 0.1, "points": [[1.5, 0.5]]}
    case = {"grid": BOX, "sources": [BURST], "time": {"end": 6}, "output": {"probes": probes}}
    burst = leeward.run(case)
    assert errors(leeward)["probe_p"] <= 1e-3
    t = np.linspace(0, 0.8 * np.pi, 201)
    rows = np.column_stack([t + 0.3, np.sin(5 * t) * np.sin(1.25 * t) ** 2])
    np.savetxt(leeward.folder / "signal.csv", rows, delimiter=",", header="t,s", comments="")
    source = {"half_width": 0.2, "signal": {"type": "file", "path": "signal.csv"}}
    assert relative(leeward.run(case, {"sources": [source]}).probe_p, burst.probe_p.values) < 1e-4


def test_broadband_source_has_its_spectrum_and_follows_its_seed(leeward):
    """The mean square in each half of the band is ∫ S |p̂|² df, p̂ the response to a unit tone."""
    signal = {"type": "broadband", "spectrum": [[0.3, 1], [0.7, 5]], "tones": 16}
    case = {
        "grid": {"x": [-2, 2], "y": [-2, 2], "spacing": 0.125},
        "sources": [{"half_width": 0.35, "signal": signal}],
        "time": {"end": 330},
        "output": {"probes": {"every": 0.25, "points": [[1.9, 0]]}},
    }
    p = leeward.run(case).probe_p.values[:, 0]
    window = np.hanning(1280)
    power = 2 * abs(np.fft.rfft(window * p[-1280:])) ** 2 / (1280 * np.sum(window**2))
    bins = np.fft.rfftfreq(1280, 0.25)
    for low in (0.3, 0.5):
        f = low + (np.arange(40) + 0.5) * 0.005
        gain = [abs(exact.Source((0, 0), 0.35).wave(2 * np.pi * each)(1.9, 0)) ** 2 for each in f]
        expected = 0.005 * np.sum((10 * f - 2) * gain)
        assert power[(bins >= low) & (bins < low + 0.2)].sum() == pytest.approx(expected, rel=0.02)

    def start(seed):
        return leeward.run(case, {"time.end": 10, "sources.0.signal.seed": seed}).probe_p.values

    assert np.array_equal(start(7), start(7))
    assert relative(start(8), start(7)) > 0.1


@pytest.mark.parametrize("case", ["cylinder-plane-wave", "quadrupole-burst"])
def test_steady_and_decayed_stop_at_their_cap_with_a_warning(leeward, case):
    result = leeward.run(CASES / f"{case}.yaml", {"time.max": 2.5})
    assert result.time[-1] == pytest.approx(2.5, abs=0.05)
    assert "time.max" in leeward.last.stderr


def test_a_burst_runs_until_it_has_decayed(leeward):
    output = {"harmonic": {"omega": [4, 6]}, "probes": {"every": 0.1, "points": [[1.5, 0.5]]}}
    result = leeward.run({"grid": BOX, "sources": [BURST | {"type": "dipole"}], "output": output})
    assert abs(result.probe_p[-3:]).max() < 1e-3 * abs(result.probe_p).max()
    assert errors(leeward)["probe_p_hat"] <= 1e-3


def test_a_tighter_tolerance_runs_longer(leeward):
    loose, tight = (leeward.run(SMALL_CYLINDER, {"time.tolerance": each}) for each in (1e-2, 1e-5))
    assert tight.time[-1] > loose.time[-1]
    assert relative(amplitude(loose, "p_hat"), amplitude(tight, "p_hat")) < 1e-2


@pytest.mark.parametrize(
    ("case", "change"),
    [
        (
            "cylinder-plane-wave",
            {"grid": {"type": "cylinder", "outer_radius": 4, "points": [21, 64]}},
        ),
        ("cylinder-source", {"sources.0.omega": 2}),
        ("cylinder-source", {"sources.0.half_width": 0.6}),
        ("cylinder-source", {"grid.points": [104, 31]}),
        ("cylinder-pulse", {"initial.0.half_width": 0.04}),
    ],
)
def test_under_resolution_is_warned_of(leeward, case, change):
    assert not leeward.check(CASES / f"{case}.yaml")["warnings"]
    warnings = leeward.check(CASES / f"{case}.yaml", change)["warnings"]
    assert any("resol" in warning for warning in warnings)
    leeward.run(CASES / f"{case}.yaml", {**change, "time.end": 0.1})
    assert "resol" in leeward.last.stderr
