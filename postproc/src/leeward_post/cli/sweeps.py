"""`sweep`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from .. import plots
from ..errors import BadInput
from ..gathering import gather, write_dataset
from ..plots.sweeps import plot_sweep
from ..sweep import Run, Sweep, find_solver
from . import values

DIVERGED = 3


def declare_sweep(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("case", type=Path)
    add("--set", action="append", default=[], metavar="KEY=A,B,...", help="a key and its values")
    add("--zip", action="store_true", help="take the lists in step, not in every combination")
    add("-o", "--output", type=Path, help="the sweep's folder (out/CASE-sweep)")
    only = parser.add_mutually_exclusive_group().add_argument
    only("--index", type=int, metavar="N", help="do only this run, counted from 0")
    only("--list", action="store_true", help="print each run's index, status, values and folder")
    only("--count", action="store_true", help="print the number of runs")
    only("--gather", action="store_true", help="run nothing; gather the runs that have finished")
    add("--force", action="store_true", help="run finished ones again")
    add("--no-verify", action="store_true", help="leave out the errors against exact solutions")
    values.declare_incident_angle(parser, "the one to draw; by default each run's first")
    add("--threads", type=values.count, help="for each run")
    add("--quiet", action="store_true", help="hide the solver's progress")
    add("--leeward", metavar="PATH", help="the solver ($LEEWARD, the PATH, or build/leeward)")


def _run_all(study: Sweep, runs: list[Run], options: Namespace) -> int:
    """Checks every run before starting any, and goes on past one that fails."""
    pending = [run for run in runs if options.force or not study.is_finished(run)]
    if len(pending) < len(runs):
        print(f"Skipping {len(runs) - len(pending)} already finished", file=sys.stderr)
    solver = find_solver(options.leeward) if pending else ""
    for run in pending:
        study.check(run, solver, options.force)
    passed_on = ["--threads", str(options.threads)] if options.threads else []
    passed_on += ["--quiet"] * options.quiet
    failure = 0
    for number, run in enumerate(pending, 1):
        print(f"[{number}/{len(pending)}] {study.label(run)}", file=sys.stderr, flush=True)
        status = study.start(run, solver, passed_on, options.force)
        if not 0 <= status < 128:
            print("Stopped; the same command goes on from here", file=sys.stderr)
            return status if status > 0 else 128 - status
        failure = failure or status
    return failure or DIVERGED * any(run.status() == "diverged" for run in runs)


def _gather(study: Sweep, options: Namespace) -> int:
    """Returns 1 if a complete run has values that are not finite."""
    dataset = gather(study, not options.no_verify)
    if "error" not in dataset:
        print(f"No run in {study.folder} is complete, so nothing is gathered", file=sys.stderr)
        return 0
    print(f"{'run':>4}  {'status':<12}{'seconds':>9}{'error/peak':>12}  values")
    columns = (dataset[name].values for name in ("status", "solve_seconds", "error", "label"))
    for number, (status, seconds, error, label) in enumerate(zip(*columns, strict=True)):
        cost = "-" if np.isnan(seconds) else f"{seconds:.2f}"
        accuracy = "-" if np.isnan(error) else f"{error:.2e}"
        print(f"{number:>4}  {status:<12}{cost:>9}{accuracy:>12}  {label}")
    print(write_dataset(dataset, study.folder / "sweep.nc"))
    print(plots.save(plot_sweep(dataset, options.incident_angle), study.folder / "sweep.png"))
    flawed = np.flatnonzero(dataset["not_finite"].values > 0)
    for row in flawed:
        print(
            f"leeward-post: run {row} has {dataset['not_finite'].values[row]:.0f} values that are "
            f"not finite; `leeward-post verify {study.runs[row].folder}` says where",
            file=sys.stderr,
        )
    return int(flawed.size > 0)


def sweep(options: Namespace) -> int:
    """Run a case over lists of values, and gather the results."""
    study = Sweep(options.case, options.set, options.output, options.zip)
    if options.count:
        print(len(study.runs))
        return 0
    if options.list:
        for number, run in enumerate(study.runs):
            print(number, study.status(run), study.label(run), run.folder, sep="\t")
        return 0
    if options.index is not None:
        if not 0 <= options.index < len(study.runs):
            raise BadInput(
                f"--index {options.index}: this sweep has runs 0 to {len(study.runs) - 1}"
            )
        return _run_all(study, [study.runs[options.index]], options)
    status = 0 if options.gather else _run_all(study, study.runs, options)
    if status < 128:
        gathered = _gather(study, options)
        return status or gathered
    return status
