"""Results of the frequency solver, with one incident angle or several."""

import json
import shutil

import netCDF4
import numpy as np
import pytest
import xarray as xr
from scipy.io import wavfile

import made_up
from leeward_post import BadInput, exact, open_result, patterns, plots
from leeward_post.gathering import gather
from leeward_post.plots.sweeps import plot_sweep
from leeward_post.sweep import Sweep

INCIDENT = [40, -30, 100, 187.3]
BODY = exact.Cylinder(0.5, (0.4, 0.3))


def series(k, angle):
    return exact.scatter(exact.PlaneWave(k, angle), [BODY])


def drawn(run, kind, **settings):
    with open_result(run) as result:
        return plots.plot(result, kind, pixels=60, **settings).axes[0]


@pytest.fixture(scope="module")
def several(tmp_path_factory):
    return made_up.tones(tmp_path_factory.mktemp("several"), INCIDENT)


@pytest.fixture(scope="module")
def single(tmp_path_factory):
    return made_up.tones(tmp_path_factory.mktemp("single"), [100])


def spoiled(run, folder, name, index, factor):
    shutil.copy(run / "result.nc", folder)
    with netCDF4.Dataset(folder / "result.nc", "a") as data:
        data[name][index] *= factor
    return folder


def test_one_angle_of_several_is_laid_out_as_a_run_of_it_alone(several, single):
    with open_result(several) as result, open_result(single) as alone:
        assert list(result.incident_angles) == INCIDENT
        for name in ("p_hat", "probe_p_hat", "far_field"):
            assert np.array_equal(result.at_angle(-262).amplitude(name), alone.amplitude(name))
        assert "probe_p" in result.at_angle()
        assert "probe_p" not in result.at_angle(100)
        assert alone.at_angle(100) is alone
        with pytest.raises(BadInput, match="no incident angle 90°; it holds 100°"):
            alone.at_angle(90)


@pytest.mark.parametrize("run", ["several", "single"])
def test_verify_finds_the_series_exact(post, request, run):
    report = json.loads(post("verify", request.getfixturevalue(run), "--json").out)
    assert report["error"] < 1e-12
    assert set(report["quantities"]) == {"p_hat", "probe_p_hat", "far_field", "cross_sections"}
    assert not any("unsettled" in note for note in report["notes"])


def test_verify_finds_an_error_at_any_angle(post, several, tmp_path):
    run = spoiled(several, tmp_path, "scattering_cross_section", (2, 1), 1.01)
    assert "worst of 4 incident angles" in post("verify", run, "--tolerance", 1e-3, status=1).out
    errors = [
        json.loads(post("verify", run, "--json", *option).out)["error"]
        for option in ([], ["--incident-angle", 100], ["--incident-angle", 40])
    ]
    assert errors == pytest.approx([0.01, 0.01, 0])


def test_a_value_that_is_not_finite_is_placed_by_its_angle(post, several, tmp_path):
    run = spoiled(several, tmp_path, "p_hat_re", (3, 1, 2, 5), np.nan)
    assert "incident_angle = 187.3, omega = 5" in post("verify", run, "--no-plot", status=1).err


def test_body_grids_follow_the_chosen_angle(tmp_path):
    for group in (None, "body_1"):
        grid = made_up.polar(across=5, around=8)
        p_rms = ("incident_angle j i", np.multiply.outer([1, 2], np.ones((5, 8))))
        angles = ("incident_angle", [0.0, 90])
        made_up.write(tmp_path, grid, {}, group, incident_angle=angles, p_rms=p_rms)
    with open_result(tmp_path) as result:
        assert [float(grid.p_rms.mean()) for grid in result.at_angle(90).grids] == [2, 2]


def test_compare_takes_the_first_shared_angle_or_the_one_given(post, several, single, tmp_path):
    def report(*arguments):
        return json.loads(post("compare", *arguments, "--json").out)

    for pair in ((several, single), (single, several)):
        assert report(*pair)["error"] == 0
        assert "probe_p" not in report(*pair)["quantities"]
        assert "incident angle 100° alone" in report(*pair)["notes"][0]
    other = spoiled(several, tmp_path, "far_field_re", 1, 2)
    assert report(other, several)["quantities"]["probe_p"]["error"] == 0
    assert report(other, several)["error"] == 0
    assert report(other, several, "--incident-angle", -30)["error"] > 0.1
    refusal = post("compare", several, single, "--incident-angle", 40, status=2).err
    assert "share no incident angle" in refusal


def test_compare_leaves_out_histories_if_only_one_result_marched(post, single, tmp_path):
    marched = made_up.tones(tmp_path, [100], solver="time")
    report = json.loads(post("compare", single, marched, "--json").out)
    assert not {"p", "probe_p"} & set(report["quantities"])
    assert "starts from rest" in report["notes"][0]


@pytest.mark.parametrize(
    ("angles", "tolerance"),
    [
        (np.arange(0, 360, 5), 1e-12),
        (np.linspace(-180, 180, 46), 1e-9),  # an odd number of steps, with one direction twice
        (np.arange(-20, 301, 2), 1e-9),
        ([220, 150, -80, 7.3], 1e-14),
    ],
)
def test_backscatter_is_that_of_the_series(tmp_path, angles, tolerance):
    with open_result(made_up.tones(tmp_path, INCIDENT, angles=angles)) as result:
        found = patterns.monostatic(result)
    wanted = [[series(k, angle).far_field(angle + 180) for k in (3, 5)] for angle in INCIDENT]
    assert found.dims == ("incident_angle", "omega")
    assert np.abs(found.values - wanted).max() < tolerance


@pytest.mark.parametrize("angles", [range(0, 360, 30), range(0, 181, 2), range(0, 300, 25), [0]])
def test_backscatter_is_refused_where_the_angles_do_not_give_it(post, tmp_path, angles):
    run = made_up.tones(tmp_path, INCIDENT, angles=angles)
    assert "scattered back to 220°" in post("plot", run, "monostatic", status=2).err
    with open_result(run) as result:
        assert "monostatic" not in plots.available_kinds(result)


def test_bistatic_pattern_has_three_dimensions_for_one_angle_too(several, single):
    with open_result(several) as result, open_result(single) as alone:
        xr.testing.assert_equal(
            patterns.bistatic(result).sel(incident_angle=[100]), patterns.bistatic(alone)
        )


def test_patterns_are_drawn_in_order_of_angle(several):
    angles, sizes = drawn(several, "monostatic", omega=3).lines[0].get_data()
    assert list(angles) == sorted(INCIDENT)
    assert sizes == pytest.approx(abs(series(3, 0).far_field(180)))
    pixels = drawn(several, "bistatic", omega=5).collections[0].get_array().reshape(4, -1)
    assert np.allclose(pixels[0], abs(series(5, -30).far_field(np.arange(0, 361, 5))))


def test_pictures_show_the_first_angle_or_the_one_given(post, several, single, tmp_path):
    def kinds(run, *options):
        paths = post("plot", run, "-o", tmp_path, "--dpi", 20, *options).out.split()
        return " ".join(path.split("/")[-1].removesuffix(".png") for path in paths)

    assert kinds(several) == "monostatic bistatic harmonic field directivity probes mesh"
    assert kinds(several, "--incident-angle", 100) == "harmonic directivity mesh"
    assert drawn(several, "harmonic").get_title("left") == "incident angle 40°"
    for kind, field in (("harmonic", "p"), ("field", "p_rms")):
        chosen = drawn(several, kind, field=field, incident_angle=100).images[0].get_array()
        assert np.ma.allequal(chosen, drawn(single, kind, field=field).images[0].get_array())
    post("animate", several, "--incident-angle", 100, "-o", tmp_path / "film.gif", "--dpi", 20)


def test_spectrum_of_solved_tones_is_their_amplitudes(single):
    omega, decibels = drawn(single, "spectrum").lines[0].get_data()
    wanted = [20 * np.log10(abs(series(k, 100).total(1.4, 0.3))) for k in omega]
    assert decibels == pytest.approx(wanted)


def test_audio_holds_the_tones_of_any_angle(post, several, single, tmp_path):
    for name, run in (("several", several), ("single", single)):
        options = ["--incident-angle", 100, "--duration", 0.1]
        post("audio", run, *options, "-o", tmp_path / f"{name}.wav")
    assert np.array_equal(*(wavfile.read(path)[1] for path in tmp_path.glob("*.wav")))


@pytest.mark.parametrize(
    "arguments", [["plot", "field"], ["plot", "probes"], ["plot", "force"], ["audio"]]
)
def test_histories_of_a_later_angle_are_refused(post, several, arguments):
    refusal = post(arguments[0], several, *arguments[1:], "--incident-angle", 100, status=2).err
    assert "first incident angle only" in refusal


def swept(folder, *incident):
    (folder / "case.yaml").touch()
    sweep = Sweep(folder / "case.yaml", [f"incident.angle={str(list(incident))[1:-1]}"], folder)
    for run, angles in zip(sweep.runs, incident, strict=True):
        sweep.prepare(run)
        made_up.tones(run.folder, angles, solve_seconds=1.0)
    return gather(sweep)


def test_sweep_joins_runs_with_different_angles(tmp_path):
    whole = swept(tmp_path, [40, 0], [0, 90], [90])
    assert (whole.error < 1e-12).all()
    held = whole.far_field_re.notnull().all(["omega", "angle"]).transpose("run", "incident_angle")
    assert held.values.tolist() == [[1, 1, 0], [1, 0, 1], [0, 0, 1]]
    assert len(plot_sweep(whole).axes[0].lines) == 3
    assert len(plot_sweep(whole, 90).axes[0].lines) == 2
    with pytest.raises(BadInput, match="0°, 40°, 90°"):
        plot_sweep(whole, 200)


def test_sweep_without_far_fields_draws_the_probe_at_the_angle_given(tmp_path):
    whole = swept(tmp_path, [40, 0], [90, 0])
    whole = whole.drop_vars(n for n in whole if n.startswith("far") or n.endswith("section"))
    omega, sizes = plot_sweep(whole, 0).axes[0].lines[0].get_data()
    assert sizes == pytest.approx([abs(series(k, 0).total(1.4, 0.3)) for k in omega])


def test_sweep_over_single_angles_has_no_such_dimension(tmp_path):
    whole = swept(tmp_path, [0], [90])
    assert "incident_angle" not in whole.dims
    assert len(plot_sweep(whole, 90).axes[0].lines) == 1
