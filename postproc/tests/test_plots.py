import json
import shutil

import netCDF4
import numpy as np
import pytest
from PIL import Image

import made_up
from leeward_post import exact, open_result, plots


def drawn(run, kind=None, **settings):
    with open_result(run) as result:
        return plots.plot(result, kind, pixels=120, **settings).axes[0]


def test_without_options_every_suitable_picture_is_written(post, scattering_run):
    written = post("plot", scattering_run, "--dpi", 30).out.split()
    kinds = ["cross-section", "harmonic", "directivity", "surface", "mesh"]
    assert written == [str(scattering_run / "plots" / f"{kind}.png") for kind in kinds]


def test_harmonic_image_is_the_field_on_both_halves_with_the_body_left_out(scattering_run):
    axes = drawn(scattering_run, "harmonic", omega=2, part="amplitude")
    pixels, x = axes.images[0].get_array(), np.linspace(-2.975, 2.975, 120)
    field = exact.scatter(exact.PlaneWave(2), [exact.Cylinder(0.5, impedance=1 - 0.1j)])
    radius = np.hypot(x, x[:, None])
    error = np.abs(pixels.filled(np.nan) - np.abs(field.total(x, x[:, None])))
    assert error[(radius > 0.5) & (radius < 2.99)].max() < 2e-3
    assert pixels.mask[radius < 0.49].all()
    assert len(axes.patches) == 1


def test_field_has_a_symmetric_scale_units_and_the_title_as_written(pulse_run):
    axes = drawn(pulse_run, time=0.0031)
    low, high = axes.images[0].get_clim()
    assert low == -high < 0
    assert axes.get_xlabel() == "$x$ (m)"
    assert axes.get_title("right") == "$t$ = 0.003 s"
    assert axes.get_title("left") == r"Costs \$5 or \$6 <&>"


def test_cross_section_is_against_ka_and_directivity_goes_right_round(scattering_run):
    assert list(drawn(scattering_run).lines[0].get_xdata()) == [0.5, 1, 1.5, 2]
    angles = drawn(scattering_run, "directivity", part="level").lines[0].get_xdata()
    assert np.ptp(angles) == pytest.approx(2 * np.pi)


def test_absorption_is_drawn_although_one_frequency_has_no_incident_wave(tmp_path):
    sections = {
        f"{name}_cross_section": ("omega", [size, size, np.nan])
        for name, size in {"scattering": 1.0, "absorption": 0.5, "extinction": 1.5}.items()
    }
    run = made_up.write(tmp_path, made_up.box(), {}, omega=("omega", [1.0, 2, 3]), **sections)
    assert len(drawn(run, "cross-section").lines) == 3


def test_spectrum_of_a_tone_carries_its_mean_square(tmp_path):
    t = np.arange(4000) / 8000
    tone = made_up.probes([0j], t, 2 * np.sin(2 * np.pi * 440 * t)[:, None])
    run = made_up.write(tmp_path, made_up.box(), {"medium": {"sound_speed": 340}}, **tone)
    hertz, decibels = drawn(run, "spectrum").lines[0].get_data()
    assert hertz[decibels.argmax()] == pytest.approx(440, abs=2)
    assert np.sum(4e-10 * 10 ** (decibels / 10)) * hertz[1] == pytest.approx(2, rel=1e-3)


@pytest.mark.parametrize(("run", "frames"), [("pulse_run", 3), ("scattering_run", 24)])
def test_gif_has_each_snapshot_or_one_period(post, request, tmp_path, run, frames):
    post("animate", request.getfixturevalue(run), "-o", tmp_path / "film.gif", "--dpi", 25)
    with Image.open(tmp_path / "film.gif") as film:
        assert film.n_frames == frames


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_mp4(post, pulse_run, tmp_path):
    post("animate", pulse_run, "-o", tmp_path / "film.mp4", "--dpi", 31)
    assert (tmp_path / "film.mp4").read_bytes()[4:8] == b"ftyp"


def test_design_curves(post, tmp_path):
    series = [{"label": "drp7", "x": [0, 1, 2], "y": [0, None, 1.5]}]
    chart = {"x_label": "k", "y_label": "k*", "series": series}
    (tmp_path / "design.json").write_text(json.dumps({"curves": {"one": chart, "two": chart}}))
    figure = plots.plot_design(tmp_path / "design.json")
    assert [axes.lines[0].get_ydata()[2] for axes in figure.axes] == [1.5, 1.5]
    (tmp_path / "design.json").write_text("{}")
    assert "no curves" in post("plot", tmp_path / "design.json", status=2).err


def test_a_snapshot_that_is_being_written_is_passed_over(tmp_path):
    grid = made_up.box()
    p = np.array([grid[0].real, np.full(grid[0].shape, netCDF4.default_fillvals["f8"])])
    made_up.write(tmp_path, grid, {}, status="running", time=("time", [1, 2]), p=("time j i", p))
    assert drawn(tmp_path).get_title("right") == "$t$ = 1"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plot", "directivity"], "output.far_field"),
        (["plot", "feild"], "choose from"),
        (["plot", "--field", "u"], "output.snapshots.fields"),
        (["plot", "--time", 7], "it holds 0 to 0.006"),
        (["plot", "--probes", 2], "probes 0 to 1"),
        (["plot", "--window", 1, 0, 0, 1], "X0 < X1"),
        (["plot", "--window", 8, 9, 0, 1], "in this window"),
        (["plot", "-o", "figure.docx"], ".png, .pdf or .svg"),
        (["animate", "-o", "film.avi"], ".gif or .mp4"),
    ],
)
def test_bad_options_name_the_remedy(post, pulse_run, arguments, message):
    assert message in post(arguments[0], pulse_run, *arguments[1:], status=2).err


def test_files_that_are_not_results(post, tmp_path, pulse_run):
    assert "no such file" in post("plot", tmp_path, status=2).err
    (tmp_path / "result.nc").write_bytes((pulse_run / "result.nc").read_bytes()[:3000])
    assert "cannot be read" in post("verify", tmp_path, status=2).err
    netCDF4.Dataset(tmp_path / "empty.nc", "w").close()
    assert "has no mesh" in post("plot", tmp_path / "empty.nc", status=2).err
