"""The kernel benchmark in Devito: Leeward's equations, tenth-order stencil and nested RK4.

Once it has compiled, and chosen the faster of two optimisation settings, it marches once for each
line on its input. It answers with a line of JSON: the seconds, and the pressure at some points.
It has no layer, wall or seam to do.
"""

import json
import sys
import time
from typing import Any

import numpy as np
from devito import Eq, Function, Grid, Operator, TimeFunction
from problems import FreePulse


def fields(prefix: str, grid: Any) -> list[Any]:
    """One time level each, which is the least memory traffic that Devito can be given."""
    return [TimeFunction(name=prefix + n, grid=grid, space_order=10, time_order=0) for n in "uvp"]


def equations(pulse: FreePulse, grid: Any, state: list[Any], inverse_radius: Any) -> list[Any]:
    def rates(u: Any, v: Any, p: Any) -> list[Any]:
        if pulse.polar:  # u = r u_r and v = u_θ, which takes four derivatives as in Leeward
            return [-p.dx / inverse_radius, -p.dy * inverse_radius, -(u.dx + v.dy) * inverse_radius]
        mach = pulse.mach
        return [-mach * u.dx - p.dx, -mach * v.dx - p.dy, -mach * p.dx - u.dx - v.dy]

    stages = [state, fields("a", grid), fields("b", grid), fields("c", grid), state]
    return [
        Eq(out, base + pulse.step / (4 - k) * rate)
        for k in range(4)
        for out, base, rate in zip(stages[k + 1], state, rates(*stages[k]), strict=True)
    ]


def main() -> None:
    pulse = FreePulse(**json.loads(sys.argv[1]))
    first = np.linspace(pulse.extent[0], pulse.extent[1], pulse.size)
    second = 2 * np.pi * np.arange(pulse.size) / pulse.size if pulse.polar else first
    extent = (first[-1] - first[0], second[-1] - second[0])
    grid = Grid(shape=(pulse.size, pulse.size), extent=extent, dtype=np.float64)
    a, b = np.meshgrid(first, second, indexing="ij")
    x, y = (a * np.cos(b), a * np.sin(b)) if pulse.polar else (a, b)
    distance = np.hypot(x - pulse.center[0], y - pulse.center[1])
    state = fields("", grid)
    inverse_radius = Function(
        name="w", dimensions=grid.dimensions[:1], shape=first.shape, dtype=np.float64
    )
    inverse_radius.data[:] = 1 / first if pulse.polar else 1

    def march(operator: Any) -> float:
        state[0].data[:] = state[1].data[:] = 0
        state[2].data[:] = np.exp(-np.log(2) * (distance / pulse.half_width) ** 2)
        start = time.perf_counter()
        summary = operator.apply(time_m=0, time_M=pulse.steps - 1)
        return float(sum(entry.time for entry in summary.values()) or time.perf_counter() - start)

    trials = []
    for options in ({}, {"cire-mingain": 10000}):
        operator = Operator(
            equations(pulse, grid, state, inverse_radius), opt=("advanced", options)
        )
        operator.apply(time_m=0, time_M=0)
        trials.append((march(operator), operator))
    best = min(trials, key=lambda trial: trial[0])[1]
    ring = np.flatnonzero(abs(distance - max(pulse.end, 0.1)) < 0.02)[::37][:200]
    for _ in sys.stdin:
        seconds = march(best)
        samples = [np.ravel(values)[ring].tolist() for values in (x, y, np.array(state[2].data))]
        print(json.dumps({"seconds": seconds, "samples": samples}), flush=True)


if __name__ == "__main__":
    main()
