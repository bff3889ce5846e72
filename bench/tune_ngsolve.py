"""Searches for NGSolve's fastest settings, and prints them as rows of `NGSOLVE`.

The search walks from the settings in that table, or from a guess if it has none. A step
changes up to three settings at random and then fits the elements' size to the error. It is kept if
it lowers the processor time, corrected for the error that it misses or has to spare.
"""

import argparse
import math
import random
import time
from contextlib import ExitStack
from dataclasses import asdict, fields, replace
from typing import Any

from tone_problems import LEVELS, PROBLEMS, Problem
from tones_ngsolve import MESHES, NGSOLVE, Answer, Elements, ngsolve

# The settings that a step multiplies by a random factor, and their bounds.
RANGES = {
    "size": (0.1, 4),
    "thickness": (0.05, 3),
    "strength": (0.2, 30),
    "stretch": (0.3, 10),
    "margin": (0.001, 1),
    "added_wavenumber": (0.5, 30),
    "wall_size": (0.1, 1),
    "grading": (0.2, 1),
    "curvature": (0.05, 4),
    "aspect": (0.3, 3),
}
CHOICES: dict[str, tuple[object, ...]] = {
    "solver": ("sparsecholesky", "umfpack", "superlu"),
    "added_curving": (-3, -2, -1, 0, 2),
    "smoothing": (0, 1, 2, 3),
    "quadrilaterals": (False, True),
    "layer_cells": (1, 2, 3),
}
NETGEN_ONLY = ("curvature", "added_curving", "smoothing", "quadrilaterals")
MAPPED_ONLY = ("aspect", "layer_cells")
SAFETY = 0.9  # of the error asked for, so that another machine's mesh meets it too
HIGHEST_ORDER = 16  # to which a start that misses the error is raised
FINALISTS, FINAL_ROUNDS = 4, 3
FAILURE = Answer(math.inf, math.inf, math.inf)


def start(name: str, level: float, mesh: str) -> Elements:
    """The table's settings for this kind of mesh, or else a guess."""
    for known in NGSOLVE.get((name, level), ()):
        if (known.mesh == "mapped") == (mesh == "mapped"):
            return replace(known, mesh=mesh)
    digits = -math.log10(level)
    added = 5 if len(PROBLEMS[name].wavenumbers) > 1 else 0
    return Elements(mesh, round(4 + digits), 0.8, 0.12 * digits, 2, added_wavenumber=added)


def step(settings: Elements, problem: Problem, chance: random.Random) -> Elements:
    idle = {*(NETGEN_ONLY if settings.mesh == "mapped" else MAPPED_ONLY)}
    idle |= {"added_wavenumber"} if len(problem.wavenumbers) == 1 else set()
    names = [name for name in ("order", *RANGES) * 3 + (*CHOICES,) if name not in idle]
    changes: dict[str, Any] = {}
    for name in chance.sample(names, chance.randint(1, 3)):
        if name == "order":
            changes[name] = max(3, settings.order + chance.choice((-2, -1, -1, 1, 1, 2)))
            changes["size"] = settings.size * (changes[name] / settings.order) ** 1.5
        elif name in CHOICES:
            changes[name] = chance.choice(CHOICES[name])
        else:
            spread = {"size": 0.1, "margin": 3, "curvature": 0.5}.get(name, 0.3)
            low, high = RANGES[name]
            value = getattr(settings, name) * chance.lognormvariate(0, spread)
            changes[name] = min(max(value, low), high)
    if "thickness" in changes and chance.random() < 0.7:  # with the same absorption
        changes["strength"] = settings.strength * settings.thickness / changes["thickness"]
    return rounded(replace(settings, **changes))


def rounded(settings: Elements) -> Elements:
    changes: dict[str, Any] = {name: float(f"{getattr(settings, name):.3g}") for name in RANGES}
    return replace(settings, **changes)


class Search:
    def __init__(self, problem: Problem, level: float, stack: ExitStack) -> None:
        self.problem, self.level, self.stack = problem, SAFETY * level, stack
        self.peer = stack.enter_context(ngsolve())
        self.tried: dict[Elements, Answer] = {}

    def measure(self, settings: Elements) -> Answer:
        """Netgen may fail or hang on settings far from sense, and is then started again."""
        try:
            answer = self.peer.solve(self.problem, settings, patience=15)
        except RuntimeError:
            self.stack.close()
            self.peer, answer = self.stack.enter_context(ngsolve()), FAILURE
        self.tried[settings] = answer if math.isfinite(answer.error) else FAILURE
        return self.tried[settings]

    def cost(self, settings: Elements) -> float:
        """Time goes about as the error to the power −2/order; misses count for more than that."""
        answer = self.tried.get(settings) or self.measure(settings)
        excess = answer.error / self.level
        return float(answer.cpu_seconds * (1.1 * excess**0.6 if excess > 1 else excess**0.08))

    def refitted(self, settings: Elements) -> Elements:
        """With the size that should just meet the error, if that is cheaper."""
        self.cost(settings)
        excess = self.tried[settings].error / self.level
        if 0.5 < excess <= 1 or excess > 30:
            return settings
        size = settings.size * (0.8 / excess) ** (1 / (settings.order + 1))
        return min(settings, rounded(replace(settings, size=size)), key=self.cost)

    def walk(self, best: Elements, seconds: float, chance: random.Random) -> None:
        end = time.perf_counter() + seconds
        while self.measure(best).error > self.level and best.order < HIGHEST_ORDER:
            best = rounded(replace(best, order=best.order + 1, thickness=1.1 * best.thickness))
        while time.perf_counter() < end:
            trial = self.refitted(step(best, self.problem, chance))
            if self.cost(trial) < 1.3 * self.cost(best):  # the machine's speed drifts
                self.measure(best)
                best = min(trial, best, key=self.cost)

    def fastest(self) -> tuple[Elements, Answer] | None:
        """The best few that meet the error, timed again in turn."""
        good = [settings for settings, answer in self.tried.items() if answer.error <= self.level]
        good = sorted(good, key=lambda settings: self.tried[settings].cpu_seconds)[:FINALISTS]
        runs = [(settings, self.measure(settings)) for settings in good * FINAL_ROUNDS]
        return min(runs, key=lambda run: run[1].cpu_seconds, default=None)


def source(settings: Elements) -> str:
    values = asdict(settings)
    changed = [field.name for field in fields(settings) if values[field.name] != field.default]
    return f"Elements({', '.join(f'{name}={values[name]!r}' for name in changed)})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("problems", nargs="*", help=f"of {', '.join(PROBLEMS)}; all by default")
    add("--meshes", nargs="+", choices=MESHES, default=MESHES)
    add("--levels", nargs="+", type=float, default=LEVELS, help="the errors to reach")
    add("--seconds", type=float, default=60, help="for each problem, error and mesh (60)")
    add("--seed", type=int, default=1)
    options = parser.parse_args()
    if unknown := set(options.problems) - set(PROBLEMS):
        parser.error(f"no problem is called {unknown.pop()}")
    chance = random.Random(options.seed)
    for name in options.problems or PROBLEMS:
        problem = PROBLEMS[name]
        meshes = [mesh for mesh in options.meshes if problem.single or mesh != "mapped"]
        for level, mesh in ((level, mesh) for level in options.levels for mesh in meshes):
            with ExitStack() as stack:
                search = Search(problem, level, stack)
                search.walk(start(name, level, mesh), options.seconds, chance)
                found = search.fastest()
            outcome = f"# nothing on a {mesh} mesh"
            if found:
                settings, answer = found
                outcome = f"{source(settings)}  # {answer.cpu_seconds:.3g} s, {answer.error:.1e}"
            print(f"({name!r}, {level:.0e}): {outcome}, {len(search.tried)} tried", flush=True)


if __name__ == "__main__":
    main()
