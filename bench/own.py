"""Leeward against itself and against the machine."""

import json
import os
from dataclasses import replace

import problems
from measure import (
    CORES,
    PROGRAM,
    ROOT,
    Case,
    Spread,
    launch,
    repeat,
    require,
    run,
    scratch_folder,
    table,
)
from problems import FreePulse

# The still-air kernel with central10: four differences of 15 operations, then 3 × 3 + 1.
FLOPS_A_POINT_STAGE = 70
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


def sizes(repeats: int, largest: int) -> str:
    rows = []
    for size in (size for size in (300, 1000, 2000, 3000, 7072) if size <= largest):
        pulse, count = sized(size), repeats if size <= 3000 else 1
        single = [pulse.run(1, default_case(pulse)) for _ in range(count if size <= 3000 else 0)]
        team = [pulse.run(CORES, default_case(pulse)) for _ in range(count)]
        one, many = Spread([r.rate for r in single]), Spread([r.rate for r in team])
        speedup = f"{many.median / one.median:.2f}" if single else ""
        # A child's peak starts from this process's own size, which hides that of a small run.
        memory = f"{team[0].peak_bytes / team[0].points:.0f}" if size >= 2000 else ""
        rows.append([f"{size}²", one if single else "", many, speedup, memory])
    return table(["Points", "1 thread", f"{CORES} threads", "Speed-up", "Bytes a point"], rows)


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
    bare = repeat(repeats, lambda: box.run(CORES, bare_case).rate)
    whole = repeat(repeats, lambda: pulse.run(CORES, whole_case).rate)
    single = repeat(repeats, lambda: pulse.run(CORES, default_case(pulse, precision="single")).rate)
    in_double, in_single = (
        run(problems.pulse_and_cylinder(precision=name), CORES).probes.probe_p
        for name in ("double", "single")
    )
    rounding = float(abs(in_single - in_double).max() / abs(in_double).max())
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
