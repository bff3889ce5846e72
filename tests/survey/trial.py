"""One case: run as written and from noise, and judged."""

import copy
import json
import math
import os
import shutil
import subprocess
import tempfile
import traceback
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

import growth
import judging
import variants
from drawing import Ticket, write_case
from families import FAMILIES
from ingredients import Case
from leeward_post import open_result
from leeward_post.comparison import compare
from leeward_post.errors import NoExactSolution
from leeward_post.finiteness import find_flaws
from leeward_post.mesh import meshes
from variants import Plan

TOLERANCE = 1e-3
CROSSINGS = 2000
SECOND_LOOK = 4  # times as long, for a rise from noise that may yet turn out to be beating
MOST_WORK = 3e8  # point-stages, beyond which a case is drawn again
ATTEMPTS, TONE_ATTEMPTS = 8, 100
SHARE_OF_CAP = 0.1  # that a run until `steady` or `decayed` usually takes
MOST_SECONDS = 900
STATUSES = {2: "is refused", 3: "diverges"}


class Failure(Exception):
    """The program did not run a case to its end."""


@dataclass(frozen=True)
class Settings:
    program: str
    folder: Path  # for the cases that fail
    crossings: int = CROSSINGS
    most_work: float = MOST_WORK
    refine: bool = False
    keep: bool = False
    tolerance: float | None = None  # grid.tolerance, which is then checked with the estimate
    direct_only: bool = False  # tones alone are drawn, and nothing is marched


@dataclass
class Outcome:
    ticket: Ticket
    attempt: int = 0
    reference: str = ""  # or why there is none
    solver: str = ""
    estimate: float | None = None
    errors: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    seconds: float = 0  # of CPU time

    @property
    def error(self) -> float | None:
        return max(self.errors.values(), default=None)


class Trial:
    def __init__(self, ticket: Ticket, settings: Settings, scratch: Path) -> None:
        if not FAMILIES[ticket.family].marches:
            settings = replace(settings, direct_only=True)
        self.settings, self.scratch, self.outcome = settings, scratch, Outcome(ticket)

    def _call(self, command: str, case: Case, suffix: str, *options: str) -> tuple[str, str]:
        path = write_case(case, self.scratch / f"{self.outcome.ticket}{suffix}.yaml")
        words = [self.settings.program, command, path.name, *options]
        try:
            done = subprocess.run(
                words, cwd=self.scratch, capture_output=True, text=True, timeout=MOST_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise Failure(f"takes over {MOST_SECONDS} s") from None
        if done.returncode:
            what = STATUSES.get(done.returncode, f"ends with status {done.returncode}")
            raise Failure(f"{what}: {''.join(done.stderr.strip().splitlines()[-1:])}")
        return done.stdout, done.stderr

    def plan(self, case: Case, suffix: str = "") -> Plan:
        return dict(json.loads(self._call("check", case, suffix, "--json")[0]))

    def run(self, case: Case, suffix: str = "") -> tuple[Path, list[str]]:
        """The folder of the result, and the warnings that a run without an estimate would give."""
        options = ["-o", f"out{suffix}", "--force", "--quiet", "--threads", "1"]
        options += ["--set", "output.paraview=false", "--set", "output.ncview=false"]
        options += ["--estimate-error"] * bool(
            self.settings.tolerance and suffix in ("", "-marched")
        )
        lines = self._call("run", case, suffix, *options)[1].splitlines()
        warnings = [line for line in lines if line.startswith("warning")]
        unasked = [line for line in warnings if "the estimated error" not in line]
        return self.scratch / f"out{suffix}", unasked

    def draw(self) -> tuple[Case, Plan]:
        """The first attempt that is cheap enough, or else the cheapest. A refusal is final."""
        tried = []
        for attempt in range(ATTEMPTS):
            self.outcome.attempt = attempt
            case = self.outcome.ticket.draw(attempt)
            plan = self.plan(variants.marched(case))
            timed = not isinstance(case.get("time", {}).get("end", ""), str)
            work = plan["point_stages"] * (1 if timed else SHARE_OF_CAP)
            work += 8 * CROSSINGS * plan["step_points"]
            tried.append((work, attempt, case, plan))
            if work <= self.settings.most_work * FAMILIES[self.outcome.ticket.family].allowance:
                break
        _, self.outcome.attempt, case, plan = min(tried)
        return case, plan

    def draw_tones(self) -> tuple[Case, Plan]:
        """The first attempt that is periodic, and that `auto` solves directly."""
        for self.outcome.attempt in range(TONE_ATTEMPTS):
            case = variants.untimed(self.outcome.ticket.draw(self.outcome.attempt))
            if "initial" not in case and (plan := self.plan(case))["solver"] == "frequency":
                return case, plan
        raise Failure(f"has no tones to solve directly in {TONE_ATTEMPTS} draws")

    def as_written(self, case: Case, plan: Plan) -> None:
        """Tones are solved directly and marched too, and the worse of the two is what counts."""
        case = variants.with_tolerance(case, self.settings.tolerance)
        self._judge_run(case, plan, "")
        if self.outcome.solver == "frequency" and not self.settings.direct_only:
            direct = copy.deepcopy(self.outcome)
            self._judge_run(variants.marched(case), plan, "-marched")
            self._compare_solvers(direct)

    def _compare_solvers(self, direct: Outcome) -> None:
        outcome = self.outcome
        with (
            open_result(self.scratch / "out") as one,
            open_result(self.scratch / "out-marched") as other,
        ):
            gap = judging.amplitude_gap(one, other)
        outcome.solver = "both"
        outcome.warnings += [each for each in direct.warnings if each not in outcome.warnings]
        outcome.errors |= {f"direct {name}": error for name, error in direct.errors.items()}
        if gap > 2 * (self.settings.tolerance or TOLERANCE) and not outcome.warnings:
            raise Failure(f"differs by {gap:.1e} between the two solvers, without a warning")

    def _judge_run(self, case: Case, plan: Plan, suffix: str) -> None:
        outcome = self.outcome
        folder, outcome.warnings = self.run(case, suffix)
        outcome.errors = {}
        with open_result(folder) as result:
            outcome.solver = result.data.attrs["solver"]
            outcome.estimate = result.data.attrs.get("error_estimate")
            try:
                report = judging.against_exact(result)
                outcome.reference, flaws = report.reference, report.flaws
                outcome.errors = judging.errors(report, result)
            except NoExactSolution as reason:
                outcome.reference, flaws = f"none, since {reason}", find_flaws(result)
            balance = judging.power_balance(result)
            if self.settings.refine and not outcome.errors:
                reach = float(np.abs(meshes(result)[0].nodes).max())
                try:
                    finer = self.run(variants.refined(case, plan, reach), "-finer")[0]
                except Failure as failure:
                    raise Failure(f"has a finer run that {failure}") from None
                with open_result(finer) as reference:
                    report = compare(result, reference)
                    outcome.reference, flaws = "a finer run", report.flaws
                    outcome.errors = judging.errors(report, result)
        outcome.errors |= balance
        if flaws:
            raise Failure(f"is not finite: {flaws[0]}")
        if outcome.error is None or outcome.warnings:
            return
        if outcome.error > (self.settings.tolerance or TOLERANCE):
            worst = max(outcome.errors, key=outcome.errors.__getitem__)
            off = f"{outcome.error:.1e} off in {worst}"
            raise Failure(f"is {off} with 'solver: {outcome.solver}', without a warning")
        floor = judging.exact_to(case)
        if outcome.estimate and not judging.estimate_fits(outcome.estimate, outcome.errors, floor):
            figures = f"{outcome.error:.1e} off, and estimates {outcome.estimate:.1e}"
            raise Failure(f"is {figures} with 'solver: {outcome.solver}'")

    def _rise(self, case: Case, plan: Plan, crossings: int) -> growth.Rise | None:
        noisy = variants.from_noise(case, plan, crossings)
        if changed := variants.changed_choices(plan, self.plan(noisy, "-noise")):
            raise Failure(f"is not run as it was written, but with another {', '.join(changed)}")
        with open_result(self.run(noisy, "-noise")[0]) as result:
            return growth.find_rise(growth.read_fields(result))

    def from_noise(self, case: Case, plan: Plan) -> None:
        rise = self._rise(case, plan, self.settings.crossings)
        if rise and not rise.is_plain:
            rise = self._rise(case, plan, SECOND_LOOK * self.settings.crossings)
        if rise:
            raise Failure(f"grows: {rise}")

    def judge(self) -> None:
        failures = self.outcome.failures
        try:
            case, plan = self.draw_tones() if self.settings.direct_only else self.draw()
        except Failure as failure:
            failures.append(str(failure))
            return
        tests = [("", self.as_written), ("from noise, ", self.from_noise)]
        briefly = self.settings.tolerance or self.settings.direct_only
        for prefix, test in tests[: 1 if briefly else 2]:
            try:
                test(case, plan)
            except Failure as failure:
                failures.append(f"{prefix}{failure}")

    def keep_files(self) -> None:
        """Each case file, under the command that repeats the trial and what went wrong."""
        ticket, settings = self.outcome.ticket, self.settings
        options = f"--seed {ticket.seed} --family {ticket.family} --first {ticket.number} --count 1"
        options += " --refine" * settings.refine + " --direct-only" * settings.direct_only
        options += f" --tolerance {settings.tolerance}" * bool(settings.tolerance)
        options += f" --crossings {settings.crossings}" * (settings.crossings != CROSSINGS)
        options += f" --most-work {settings.most_work:g}" * (settings.most_work != MOST_WORK)
        lines = [f'make survey ARGS="{options}"', *"\n".join(self.outcome.failures).splitlines()]
        heading = "".join(f"# {line}\n" for line in lines)
        settings.folder.mkdir(parents=True, exist_ok=True)
        for path in self.scratch.glob("*.yaml"):
            (settings.folder / path.name).write_text(heading + path.read_text())
        for path in [*self.scratch.glob("*.xyz"), *self.scratch.glob("*.nc")]:
            shutil.copy(path, settings.folder)


def try_case(ticket: Ticket, settings: Settings) -> Outcome:
    start = math.fsum(os.times()[:4])
    with tempfile.TemporaryDirectory(prefix="leeward-survey-") as scratch:
        trial = Trial(ticket, settings, Path(scratch))
        try:
            trial.judge()
        except Exception:  # one case that breaks the survey must not lose the others
            trial.outcome.failures.append(f"could not be judged: {traceback.format_exc()}")
        if trial.outcome.failures or settings.keep:
            trial.keep_files()
    trial.outcome.seconds = math.fsum(os.times()[:4]) - start
    return trial.outcome
