"""A tone has a sound pressure level; a transient has a Fourier integral."""

import numpy as np
import pytest

import made_up
from leeward_post import exact, open_result, plots

PULSE = {"initial": [{"type": "pulse", "half_width": 0.1}]}
BURST = {"sources": [{"half_width": 0.1, "omega": 2, "signal": {"type": "burst"}}]}
TONE = {"sources": [{"half_width": 0.1, "omega": 2}]}
SI = {"medium": {"sound_speed": 340}}


def uniform_run(folder, case):
    """Every harmonic variable is 2."""
    grid = made_up.polar(across=9, around=24)
    sizes = {"p_hat": ("j i", grid[0].shape), "probe_p_hat": ("probe", (1,))}
    sizes |= {"far_field": ("angle", (3,)), "surface_p_hat": ("surface", (24,))}
    return made_up.write(
        folder,
        grid,
        SI | case,
        omega=("omega", [1.0, 2, 3, 4]),
        angle=("angle", [0.0, 120, 240]),
        probe_x=("probe", [1.0]),
        probe_y=("probe", [0.0]),
        surface_x=("surface", grid[0][0].real),
        surface_y=("surface", grid[0][0].imag),
        surface_body=("surface", np.ones(24)),
        **{name: (f"omega {on}", np.full((4, *size), 2j)) for name, (on, size) in sizes.items()},
    )


def shown(run, kind, part):
    """The largest value that is drawn, and its label."""
    with open_result(run) as result:
        axes = plots.plot(result, kind, part=part, pixels=40).axes[0]
    if axes.images:
        return axes.images[0].get_array().max(), axes.images[0].colorbar.ax.get_ylabel()
    label = axes.get_ylabel() or axes.get_legend().get_title().get_text()
    return axes.lines[0].get_ydata().max(), label


@pytest.mark.parametrize(
    ("case", "decibels", "label"),
    [
        (TONE, 96.9897, "SPL (dB re 20 µPa)"),
        (PULSE, 100, "Fourier integral (dB re 20 µPa s)"),
        (BURST, 100, "Fourier integral (dB re 20 µPa s)"),
    ],
)
def test_levels_and_units(tmp_path, case, decibels, label):
    run = uniform_run(tmp_path, case)
    for kind in ("harmonic", "spectrum", "directivity", "surface"):
        value, text = shown(run, kind, "level")
        assert value == pytest.approx(decibels, abs=1e-3)
        assert text.startswith(label)
    for kind in ("harmonic", "directivity", "surface"):
        assert shown(run, kind, "amplitude")[1].endswith(" s)") == (case is not TONE)


def test_a_spectrum_is_the_same_from_the_sums_and_from_the_history(tmp_path):
    t, omega = np.linspace(0, 0.1, 4000), np.array([1000.0, 2000, 3000, 4000])
    history = made_up.probes([1 + 0j], t, exact.pulse([1], [0], 340 * t, (0, 0), 0.1))
    sums = np.exp(1j * np.outer(omega, t)) @ history["probe_p"][1] * t[1]
    harmonic = {"omega": ("omega", omega), "probe_p_hat": ("omega probe", sums)}
    curves = []
    for name, variables in {"history": history, "sums": history | harmonic}.items():
        with open_result(
            made_up.write(tmp_path / name, made_up.box(), SI | PULSE, **variables)
        ) as r:
            axes = plots.plot(r, "spectrum").axes[0]
        curves.append((*axes.lines[0].get_data(), axes.get_ylabel()))
    (hertz, decibels, label), (tones, levels, same_label) = curves
    assert levels == pytest.approx(np.interp(tones, hertz, decibels), abs=0.05)
    assert label == same_label
