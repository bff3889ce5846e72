"""`leeward-post sweep` with the real solver."""

import contextlib
import signal
import subprocess
import time

import numpy as np
import pytest

from driver import PROGRAM, load
from leeward_post import BadInput, open_result, plots
from leeward_post.cli import main
from leeward_post.sweep import Sweep

CASE = {
    "grid": {"x": [-3, 3], "y": [-3, 3], "spacing": 0.2},
    "initial": [{"half_width": 0.6}],
    "time": {"end": 2},
    "output": {"probes": {"points": [[1, 0.5]]}, "paraview": False, "ncview": False},
}


@pytest.fixture
def sweep(leeward, capfd):
    """Runs the command on CASE, into the folder `study`, and returns what it printed."""
    case = leeward.case_file(CASE)

    def call(*arguments, status=0):
        words = ["sweep", case, "-o", leeward.folder / "study", "--leeward", PROGRAM, *arguments]
        assert main([str(word) for word in words]) == status
        return capfd.readouterr()

    return call


def results(leeward):
    return {path: path.stat().st_mtime_ns for path in leeward.folder.glob("study/*/result.nc")}


def test_runs_are_spread_by_index_skipped_when_finished_and_gathered(leeward, sweep):
    lists = ["--set", "scheme.stencil=central2,central6", "--set", "grid.spacing=0.2,0.1"]
    assert sweep(*lists, "--count").out == "4\n"
    sweep(*lists, "--index", 2)
    before = results(leeward)
    statuses = [line.split("\t")[1] for line in sweep(*lists, "--list").out.splitlines()]
    assert statuses == ["pending", "pending", "complete", "pending"]
    assert "Skipping 1" in sweep(*lists).err
    assert before.items() < results(leeward).items()

    study = load(leeward.folder / "study" / "sweep.nc")
    assert list(study["grid.spacing"]) == [0.2, 0.1, 0.2, 0.1]
    assert np.log2(study.error[0] / study.error[1]) == pytest.approx(2, abs=0.2)
    assert study.error[3] < study.error[2] < study.error[1]
    third = load(next(iter(before)))
    assert np.array_equal(study.probe_p[2].dropna("probe_time"), third.probe_p)
    assert (leeward.folder / "study" / "sweep.png").exists()


def test_a_bad_value_stops_the_sweep_before_any_run(leeward, sweep):
    assert "centrall" in sweep("--set", "scheme.stencil=drp7,centrall", status=2).err
    assert not results(leeward)


def test_a_changed_case_is_neither_mixed_in_nor_overwritten_unasked(leeward, sweep):
    one = ["--set", "title=$(touch ran); x", "--index", 0]
    sweep(*one)
    (path,) = before = results(leeward)
    assert "$(touch ran); x" in load(path).case
    leeward.case_file(CASE | {"time": {"end": 1}})
    assert "--force" in sweep(*one, status=2).err
    assert results(leeward) == before
    sweep(*one, "--force")
    assert load(path).time[-1] == 1


def test_a_diverged_run_does_not_stop_the_others(leeward, sweep):
    sweep("--set", "time.step=2,0.2", "--set", "time.end=40", "--no-verify", status=3)
    assert list(load(leeward.folder / "study" / "sweep.nc").status) == ["diverged", "complete"]


def test_a_running_case_can_be_drawn_and_an_interrupted_one_is_resumed(leeward, sweep):
    settings = ["time.end=5000", "output.snapshots.every=100"]
    study = Sweep(leeward.folder / "case.yaml", settings, leeward.folder / "study")
    (run,) = study.runs
    study.prepare(run)
    command = [PROGRAM, "run", study.case, "-o", run.folder, *run.arguments, "--quiet"]
    with subprocess.Popen(command) as solver:
        while solver.poll() is None:
            with contextlib.suppress(BadInput), open_result(run.folder) as result:
                if result.snapshot_count():
                    solver.send_signal(signal.SIGINT)
                    assert plots.plot(result, "field", pixels=40).axes[0].images
                    break
            time.sleep(0.01)
    assert study.status(run) == "interrupted"
    printed = sweep(*(f"--set={each}" for each in settings), "--index", 0)
    assert "resum" in printed.err.lower()
    assert study.status(run) == "complete"
