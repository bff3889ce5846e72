"""`leeward design`, against the tables of Choung (2016) and against closed forms."""

import re
import shlex

import numpy as np
import pytest
from scipy.integrate import quad

from driver import ROOT

# stencil: resolved kΔx, largest k*Δx, points a wavelength
TABLE_1 = {
    "drp7": (1.16, 1.64, 5.4),
    "drp9": (1.42, 1.82, 4.4),
    "drp11": (1.63, 1.97, 3.9),
    "drp13": (1.80, 2.08, 3.5),
    "drp15": (1.96, 2.19, 3.2),
}
OPTIMUM_CELLS = {1: 19, 2: 13, 3: 16, 4: 18}


@pytest.mark.parametrize("name", TABLE_1)
def test_stencils_match_table_1(leeward, name):
    report = leeward.json("design", "stencil", name)
    resolved, largest, points = TABLE_1[name]
    assert report["resolved_wavenumber"] == pytest.approx(resolved, abs=0.021)
    assert report["max_wavenumber"] == pytest.approx(largest, abs=0.01)
    assert report["points_per_wavelength"] == pytest.approx(points, abs=0.1)


def test_second_order_stencil_sees_the_sine(leeward):
    report = leeward.json("design", "stencil", "central2", "--tolerance", 1e-3)
    k = report["resolved_wavenumber"]
    assert k - np.sin(k) == pytest.approx(1e-3)
    curve = report["curves"]["wavenumber"]["series"][0]
    np.testing.assert_allclose(curve["y"], np.sin(curve["x"]), atol=1e-12)


@pytest.mark.parametrize("power", OPTIMUM_CELLS)
def test_optimum_widths_match_table_2(leeward, power):
    report = leeward.json("design", "pml", "--power", power)
    cells = OPTIMUM_CELLS[power]
    assert report["cells"] == cells
    assert report["sigma_min"] == pytest.approx((power + 1) / cells * np.log(1000 / cells**0.5))
    assert report["sigma_min"] <= report["sigma"] <= report["sigma_max"]
    thinner = leeward.json("design", "pml", "--power", power, "--cells", cells - 1)
    assert thinner["sigma_max"] < thinner["sigma_min"]


@pytest.mark.parametrize(
    ("profile", "shape"),
    [("power", lambda s: s**3), ("sine", lambda s: np.sin(np.pi * s / 2) ** 3)],
)
def test_bounds_follow_their_definitions(leeward, profile, shape):
    options = ["--stencil", "central4", "--cells", 20, "--power", 3, "--profile", profile]
    report = leeward.json("design", "pml", *options)
    x = np.arange(-6, 21)
    absorption = np.array([quad(lambda d: shape(d / 20), 0, max(end, 0))[0] for end in x])
    assert np.exp(-report["sigma_min"] * absorption[-1]) / 20**0.5 == pytest.approx(1e-3)

    resolved = leeward.json("design", "stencil", "central4")["resolved_wavenumber"]
    k = np.linspace(0, 0.99 * resolved, 50)[:, None]
    left = np.exp(-report["sigma_max"] * absorption)
    wave = np.exp(1j * k * x) * left
    slope = 2 / 3 * (wave[:, 3:-1] - wave[:, 1:-3]) - (wave[:, 4:] - wave[:, :-4]) / 12
    seen = (slope / wave[:, 2:-2]).imag
    assert abs(np.diff(seen) * left[3:-2]).max() == pytest.approx(0.005, rel=0.01)


def test_layer_for_a_reflection_is_the_thinnest(leeward):
    report = leeward.json("design", "pml", "--reflection", 1e-4, "--shortest", 8, "--longest", 40)
    assert 3e-5 < report["reflection"] <= 1e-4
    thinner = ["--cells", report["cells"] - 1, "--shortest", 8, "--longest", 40]
    refusal = leeward("design", "pml", "--reflection", 1e-4, *thinner, status=2)
    assert "no such layer" in refusal.stderr


@pytest.mark.parametrize(
    ("mach", "step", "sigma", "stable"),
    [(0.3, 0.09, 2, False), (0.3, 0.09, 1.5, True), (0.8, 0.1, 1.5, False), (0.8, 0.1, 1, False)],
)
def test_stability_verdicts(leeward, mach, step, sigma, stable):
    report = leeward.json("design", "step", "--mach", mach, "--sigma", sigma, "--step", step)
    assert report["stable"] is stable
    assert (report["max_sigma"] >= sigma) is stable
    at_limit = leeward.json("design", "step", "--mach", mach, "--sigma", report["max_sigma"])
    assert at_limit["max_step"] == pytest.approx(step, rel=1e-3)


@pytest.mark.parametrize(("angle", "along_axes"), [(0, 1), (90, 1), (45, 2**0.5)])
def test_step_without_a_layer(leeward, angle, along_axes):
    options = ["--stencil", "central2", "--time", "rk4", "--mach", 0.5, "--angle", angle]
    expected = 8**0.5 / (2**0.5 + 0.5 * along_axes)
    assert leeward.json("design", "step", *options)["max_step"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("layer", "choose stencil, pml or step"),
        ("stencil drp8", "did you mean 'drp7'"),
        ("stencil drp7 --mach 0.5", "--mach does not apply to 'design stencil'"),
        ("pml drp9", "name a stencil with --stencil"),
        ("pml --cells 0", "--cells"),
        ("pml --profile cosine", "power or sine"),
        ("pml --longest 20", "needs --shortest"),
        ("pml --stencil staggered", "not staggered"),
        ("stencil drp7 --stencil drp9", "keep one"),
        ("step --mach 1.2", "--mach"),
        ("step --time rk5", "did you mean 'rk4'"),
        ("step --time leapfrog", "only with each other"),
    ],
)
def test_bad_input_is_refused(leeward, words, message):
    refusal = leeward("design", *words.split(), "--json", status=2)
    assert message in refusal.stderr
    assert refusal.stdout == ""


def documented_commands():
    text = "".join((ROOT / "docs" / page).read_text() for page in ("design.md", "validation.md"))
    return re.findall(r"^leeward (design [^#>\n]*)", text, re.MULTILINE)


@pytest.mark.parametrize("command", documented_commands())
def test_documented_commands_give_a_table_and_curves(leeward, command):
    words = [word for word in shlex.split(command) if word != "--json"]
    assert len(leeward(*words).stdout.splitlines()) > 3
    for curve in leeward.json(*words)["curves"].values():
        assert curve["x_label"]
        assert curve["y_label"]
        for series in curve["series"]:
            assert len(series["x"]) == len(series["y"]) > 1
