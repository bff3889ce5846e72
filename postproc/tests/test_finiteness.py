"""A value that is not finite fails every check, wherever it lies."""

import json
import shutil

import netCDF4
import numpy as np
import pytest

import made_up
from leeward_post import open_result, plots
from leeward_post.finiteness import find_flaws
from leeward_post.gathering import gather
from leeward_post.plots.sweeps import plot_sweep
from leeward_post.sweep import Sweep
from leeward_post.verification import verify

FILL = netCDF4.default_fillvals["f8"]


def spoilt(run, folder, name, index, value=np.nan, status="complete"):
    shutil.copytree(run, folder, dirs_exist_ok=True)
    with netCDF4.Dataset(folder / "result.nc", "a") as data:
        data[name][index] = value
        data.status = status
    return folder


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def flaws(run):
    with open_result(run) as result:
        return [(flaw.variable, flaw.count) for flaw in find_flaws(result)]


@pytest.mark.parametrize(
    ("run", "name", "index", "value", "count", "place"),
    [
        ("pulse_run", "probe_p", np.s_[8:11, 1], np.nan, 3, "0.001, probe_x = -2, probe_y = 0"),
        ("pulse_run", "probe_p", np.s_[:], np.nan, 322, "probe_time[0], probe[0]"),
        ("pulse_run", "p", np.s_[0, 10, 35], np.inf, 1, "time = 0, x = 0.5, y = 1"),
        ("pulse_run", "p", np.s_[2], FILL, 1891, "time[2], j[0], i[0]"),
        ("scattering_run", "far_field_im", np.s_[1, 2], np.nan, 1, "omega = 2, angle = 10"),
        ("scattering_run", "absorption_cross_section", 3, np.nan, 1, "omega = 4"),
    ],
)
def test_verify_and_compare_fail_and_say_where(
    post, request, tmp_path, run, name, index, value, count, place
):
    good = request.getfixturevalue(run)
    bad = spoilt(good, tmp_path, name, index, value)
    for command in (["verify", bad], ["compare", bad, good], ["compare", good, bad]):
        printed = post(*command, "--json", status=1)
        report = strict_json(printed.out)
        (flaw,) = report["not_finite"]
        assert (report["error"], flaw["variable"], flaw["count"]) == (None, name, count)
        assert place in flaw["place"]
        assert place in printed.err


def test_the_table_and_the_picture_of_a_failed_check(post, pulse_run, tmp_path):
    bad = spoilt(pulse_run, tmp_path, "probe_p", np.s_[:, 0])
    printed = post("verify", bad, "--tolerance", 1, "-o", tmp_path / "report.png", status=1).out
    assert "Failed: probe_p" in printed
    with open_result(bad) as result:
        report = verify(result)
    assert report.error == report["probe_p"].error == np.inf
    assert report["p"].error == pytest.approx(0.01)


def test_verify_fails_even_where_no_solution_fits(post, tmp_path):
    grid, case = made_up.box(), {"flow": {"type": "jet"}, "grid": {"type": "box"}}
    made_up.write(tmp_path, grid, case, p_rms=("j i", np.where(grid[0] == 0, np.nan, 1)))
    assert "x = 0, y = 0" in post("verify", tmp_path, status=1).err


def test_only_the_last_records_of_an_unfinished_run_may_be_blank(post, pulse_run, tmp_path):
    stopped = spoilt(pulse_run, tmp_path / "a", "probe_p", np.s_[150:], FILL, "interrupted")
    post("verify", stopped, "--json", "--tolerance", 0.011)
    post("compare", stopped, pulse_run, "--json", "--tolerance", 1e-12)
    post("compare", pulse_run, stopped, "--json", "--tolerance", 1e-12)
    assert flaws(spoilt(stopped, tmp_path / "b", "probe_p", 9, FILL, "running")) == [("probe_p", 2)]


def test_holes_may_be_blank_and_a_body_grid_may_not(post, tmp_path):
    box, ring = made_up.box(), made_up.polar(outer=1)
    hole = np.abs(box[0]) < 0.5
    p = ("time j i", np.where(hole, np.nan, 1)[None])
    made_up.write(tmp_path, box, {}, role=("j i", 2 * hole), time=("time", [1.0]), p=p)
    post("compare", tmp_path, tmp_path, "--json")
    p = ("time j i", np.where(ring[0] == 0.5, np.nan, 1)[None])
    made_up.write(tmp_path, ring, {}, group="body_1", p=p)
    assert flaws(tmp_path) == [("body_1/p", 1)]


def test_sound_is_not_within_any_tolerance_of_silence(post, tmp_path):
    loud, silent = (
        made_up.write(tmp_path / str(p), made_up.box(), {}, **made_up.probes([0j], [1.0], [[p]]))
        for p in (1.0, 0.0)
    )
    post("compare", loud, silent, "--json", "--tolerance", 1, status=1)
    post("compare", silent, silent, "--json", "--tolerance", 1)


def test_plots_warn_and_leave_a_gap(post, pulse_run, tmp_path):
    bad = spoilt(pulse_run, tmp_path, "probe_p", np.s_[8, 1])
    assert "probe_time[8], probe[1]" in post("plot", bad, "probes", "--dpi", 30).err
    assert "has no spectrum" in post("plot", bad, "spectrum", status=2).err
    with open_result(bad) as result:
        lines = plots.plot(result, "probes").axes[0].lines
    assert [np.isnan(line.get_ydata()).sum() for line in lines] == [0, 1]


def test_a_sweep_fails_and_names_the_run(post, pulse_run, tmp_path):
    case = tmp_path / "case.yaml"
    case.write_text("")
    study = Sweep(case, ["time.end=1,2"], tmp_path / "sweep")
    for run, value in zip(study.runs, (0, np.nan), strict=True):
        study.prepare(run)
        spoilt(pulse_run, run.folder, "p", np.s_[0, 0, 0], value)
    gathered = gather(study)
    assert list(gathered["error"].values) == pytest.approx([0.01, np.inf])
    assert [text.get_text() for text in plot_sweep(gathered).texts] == ["Not finite: time.end=2"]
    options = ["--set", "time.end=1,2", "-o", study.folder, "--gather", "--no-verify"]
    assert "run 1 has 1 values" in post("sweep", case, *options, status=1).err
