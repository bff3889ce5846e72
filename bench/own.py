"""Leeward against itself and against the machine."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import problems
from measure import (
    CORES,
    PROGRAM,
    ROOT,
    Case,
    Spread,
    alternate,
    launch,
    relative_error,
    require,
    run,
    scratch_folder,
    table,
)
from problems import FreePulse

# The still-air kernel with central10: four differences of 14 operations, then 3 × 2 + 1.
FLOPS_A_POINT_STAGE = 63
WORK = 1.2e8  # point-steps in a run: enough to time, in a few seconds


def sized(size: int, polar: bool = True) -> FreePulse:
    return FreePulse(polar, size, max(12, min(size // 2, round(WORK / 3 / size**2) // 3 * 3)))


def default_case(pulse: FreePulse, **scheme: object) -> Case:
    """At the automatic step and for `pulse.steps` of them, roughly."""
    case = pulse.case(time="rk86", **scheme)
    return {**case, "time": {"end": pulse.end}}


def schemes(repeats: int) -> str:
    rows, times = [], []
    older = {"stencil": "drp7", "time": "ab4"}
    for name, scheme, refinements in (
        ("default", {}, (1, 1.1, 1.2)),
        ("drp7, ab4", older, (2.3, 2.4, 2.5)),
    ):
        for refinement in refinements:
            case = problems.pulse_and_cylinder(refinement, **scheme)
            results = [run(case, CORES)]
            error = problems.pulse_and_cylinder_error(results[0])
            if error <= 1e-3:
                break
        require(error, 1e-3, f"the benchmark with {name}")
        results += [run(case, CORES) for _ in range(repeats - 1)]
        times.append(Spread([result.seconds for result in results]))
        rows.append([name, "{} × {}".format(*case["grid"]["points"]), f"{error:.1e}", times[-1]])
    ratio = times[1].median / times[0].median
    return (
        table(["Scheme", "Points", "Error", "Seconds"], rows)
        + f"\nThe default reaches 1e-3 **{ratio:.0f} times** sooner.\n"
    )


def size_row(pulse: FreePulse, repeats: int) -> list[object]:
    case = default_case(pulse)
    first = pulse.run(CORES, case)
    # A child's peak starts from this process's own size, which hides that of a small run.
    memory = f"{first.peak_bytes / first.points:.0f}" if pulse.size >= 2000 else ""
    if pulse.size > 3000:
        return ["", Spread([first.rate]), "", memory]
    count = repeats + 2 if pulse.size > 1000 else 3 * repeats
    one, many = alternate(
        count, lambda: pulse.run(1, case).rate, lambda: pulse.run(CORES, case).rate
    )
    return [one, many, f"{many.median / one.median:.2f}", memory]


def sizes(repeats: int, largest: int) -> str:
    wanted = (size for size in (300, 1000, 2000, 3000, 7072) if size <= largest)
    rows = [[f"{size}²", *size_row(sized(size), repeats)] for size in wanted]
    return table(["Points", "1 thread", f"{CORES} threads", "Speed-up", "Bytes a point"], rows)


@contextmanager
def busy_cores(count: int) -> Iterator[None]:
    rivals = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(count)]
    try:
        yield
    finally:
        for rival in rivals:
            rival.kill()
            rival.wait()


def crowding(repeats: int) -> str:
    def seconds(threads: int) -> float:
        result = run(problems.pulse_and_cylinder(), threads)
        require(problems.pulse_and_cylinder_error(result), 1e-3, "the benchmark")
        return result.seconds

    teams, rows = (1, CORES, 8 * CORES), []
    for name, rivals in (("Idle", 0), ("Every core busy with another program", CORES)):
        with busy_cores(rivals):
            rows.append([name, *alternate(repeats, *(partial(seconds, team) for team in teams))])
    return table(["Machine", *(f"{team} thread{'s' * (team > 1)}" for team in teams)], rows)


def kinds(repeats: int) -> str:
    """A flow too slow to move the pulse takes the same kernels as any other."""
    pulse, slow = FreePulse(True, 500, 150), [1e-5, 0]
    box: Case = {"type": "box", "x": [-2.5, 2.5], "y": [0.5, 5.5], "points": [500, 500]}
    ellipse = {"type": "ellipse", "semi_axes": [1, 0.8], "outer_radius": 5.5, "points": [500, 500]}
    bodies = [{"center": [x, 1.2], "radius": 0.2} for x in (-1.5, 0, 1.5)]
    changes: dict[str, Case] = {
        "Cylinder, still air": {},
        "Box, uniform flow": {"grid": box, "flow": {"mach": slow}},
        "Ellipse, still air": {"grid": ellipse},
        "Three cylinders, overset": {"grid": box | {"type": "overset", "bodies": bodies}},
        "Cylinder in a flow, `ape`": {"flow": {"mach": slow}},
        "Cylinder in a flow, `lee`": {"flow": {"mach": slow}, "equations": "lee"},
        "Box, jet": {"grid": box, "flow": {"type": "jet", "mach": slow, "half_width": 1}},
    }

    def rate(change: Case) -> float:
        return pulse.run(CORES, default_case(pulse) | change).rate

    rates = alternate(repeats, *(partial(rate, change) for change in changes.values()))
    rows = [
        [name, r, f"{r.median / rates[0].median:.2f}"]
        for name, r in zip(changes, rates, strict=True)
    ]
    return table(["Case, 500²", "M/s", "Ratio"], rows)


def machine_limits(threads: int) -> tuple[float, float]:
    with scratch_folder() as folder:
        flags = ["-O2", "-march=native", "-ffp-contract=fast", "-fopenmp"]
        source, program = str(ROOT / "bench" / "limits.c"), str(folder / "limits")
        launch([os.environ.get("CC", "cc"), *flags, source, "-o", program])
        words = launch([program], {"OMP_NUM_THREADS": str(threads)}).stdout.split()
    return float(words[0]), float(words[1])


def shares(repeats: int) -> str:
    pulse = sized(1000)
    box = replace(pulse, polar=False)
    periodic = dict.fromkeys(("left", "right", "bottom", "top"), "periodic")
    bare_case = {**default_case(box, damping=0), "boundaries": periodic}
    whole_case = default_case(pulse)
    whole_case["output"]["probes"].pop("every")  # at every step
    whole_case["time"]["step"] = pulse.end / round(pulse.steps / 3)
    bare, whole, single = alternate(
        repeats + 2,
        lambda: box.run(CORES, bare_case).rate,
        lambda: pulse.run(CORES, whole_case).rate,
        lambda: pulse.run(CORES, default_case(pulse, precision="single")).rate,
    )
    in_double, in_single = (
        run(problems.pulse_and_cylinder(precision=name), CORES).probes.probe_p
        for name in ("double", "single")
    )
    rounding = relative_error(in_single, in_double)
    (flops_one, bytes_one), (flops, bandwidth) = machine_limits(1), machine_limits(CORES)
    achieved = 1e-3 * bare.median * FLOPS_A_POINT_STAGE
    rows = [
        ["Bare interior kernel, 1000²", f"{bare} M/s", ""],
        [
            "Whole solver: layer, wall, damping, probes",
            f"{whole} M/s",
            f"{whole.median / bare.median:.0%} of bare",
        ],
        [
            "The same in single precision",
            f"{single} M/s",
            f"{single.median / whole.median:.1f} × double",
        ],
        ["Single against double on the cylinder pulse", f"{rounding:.0e} of the peak", ""],
        ["Machine: multiply-adds", f"{flops:.0f} GFLOP/s", f"{flops / flops_one:.2f} × one thread"],
        ["Machine: memory", f"{bandwidth:.0f} GB/s", f"{bandwidth / bytes_one:.2f} × one thread"],
        [
            "Bare kernel's arithmetic",
            f"{achieved:.0f} GFLOP/s",
            f"{achieved / flops:.0%} of the machine's",
        ],
        # A pass of four stages reads two states and writes one, which is read first.
        [
            "Bare kernel's traffic, at most",
            f"{0.024 * bare.median:.0f} GB/s",
            f"{0.024 * bare.median / bandwidth:.0%} of the machine's",
        ],
    ]
    return table(["", f"{CORES} threads", "Ratio"], rows)


def output_cost(repeats: int) -> str:
    rows = []
    for name, refinement, every in (
        ("last state (default)", 1, None),
        ("last state (default)", 3, None),
        ("25 snapshots", 3, 0.5),
    ):
        case = problems.pulse_and_cylinder(refinement)
        if every:
            case["output"]["snapshots"] = {"every": every}
        results = [run(case, CORES, lean=False) for _ in range(repeats)]
        require(max(map(problems.pulse_and_cylinder_error, results)), 1e-3, "the benchmark")
        share = Spread([1 - result.solve_seconds / result.seconds for result in results])
        seconds = Spread([result.seconds for result in results])
        rows.append(
            ["{} × {}".format(*case["grid"]["points"]), name, seconds, f"{share.median:.0%}"]
        )
    return table(["Points", "Output, with the viewers' files", "Seconds", "Not marching"], rows)


def overset_setup(repeats: int) -> str:
    rows = []
    for side in (5, 10, 20):
        bodies = [{"radius": 0.25, "center": [x, y]} for x in range(side) for y in range(side)]
        span = [-1, side]
        grid = {"type": "overset", "x": span, "y": span, "spacing": 1 / 40, "bodies": bodies}
        with scratch_folder() as folder:
            (folder / "case.yaml").write_text(json.dumps({"grid": grid, "incident": {"omega": 3}}))
            command = [PROGRAM, "check", str(folder / "case.yaml"), "--json"]
            checks = [launch(command) for _ in range(repeats)]
        points = json.loads(checks[0].stdout)["points"]
        seconds = Spread([check.seconds for check in checks])
        rows.append([f"{side} × {side}", points, seconds, f"{1e6 * seconds.median / points:.2f}"])
    return table(["Cylinders", "Points", "Seconds", "µs a point"], rows)
