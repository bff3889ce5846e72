"""The command line: help, mistakes, messages, and the shipped cases."""

import os
import pty
import re
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from driver import CASES, PROGRAM, ROOT

SHIPPED = sorted(CASES.rglob("*.yaml"))
BENCHMARK = CASES / "cylinder-pulse.yaml"


def example_name(path):
    return str(path.relative_to(CASES).with_suffix(""))


def test_the_man_page_covers_every_command_and_option(leeward):
    page = (ROOT / "packaging" / "leeward.1").read_text().replace("\\-", "-")
    commands = re.findall(r"^  ([a-z]+) ", leeward("--help").stdout, re.MULTILINE)
    assert {"run", "check", "grid", "export", "init"} <= set(commands)
    for command in commands:
        assert f"leeward {command}" in page
        text = leeward(command, "--help").stdout
        assert text.startswith(f"Usage: leeward {command}")
        if f"leeward {command} --help" not in page:
            assert [name for name in re.findall(r"--[a-z-]+", text) if name not in page] == []
    assert re.fullmatch(r"leeward \d+\.\d+\.\d+\n", leeward("--version").stdout)


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "Usage"),
        ("rnu", "did you mean 'run'"),
        ("RNU", "did you mean 'run'"),
        ("case.yaml", "'leeward run case.yaml'"),
        ("run", "usage: leeward run CASE"),
        ("run a.yaml b.yaml", "unexpected argument 'b.yaml'"),
        ("run a.yaml --froce", "did you mean '--force'"),
        ("run a.yaml --force=yes", "takes no value"),
        ("run a.yaml -o --force", "needs a value"),
        ("run a.yaml --threads two", "needs a number"),
        ("run a.yaml --threads=0", "must be from 1"),
        ("run a.yaml --threads 1.5", "whole number"),
        ("run -- -a.yaml", "-a.yaml"),
        ("grid a.yaml", "missing -o FILE"),
        ("init cylinder-plse", "did you mean 'cylinder-pulse'"),
    ],
)
def test_mistakes_are_named(leeward, words, message):
    refused = leeward(*words.split(), status=2)
    assert message in refused.stderr
    assert not refused.stdout


def test_a_failed_write_to_standard_output_is_a_failure():
    with Path("/dev/full").open("w") as full:
        assert subprocess.run([PROGRAM, "init"], stdout=full, check=False).returncode == 1


def test_a_first_run_says_what_to_open(leeward):
    (leeward.folder / "my case.yaml").write_text(leeward("init").stdout)
    done = leeward("run", "my case.yaml", "--set", "time.end=0.1")
    assert "paraview 'out/my case/result.pvd'" in done.stdout
    assert "36360 points" in done.stderr
    quiet = leeward("run", "my case.yaml", "--set", "time.end=0.1", "--force", "--quiet")
    assert quiet.stdout + quiet.stderr == ""


def test_a_terminal_gets_a_bar(leeward):
    ours, theirs = pty.openpty()
    command = [
        PROGRAM,
        *leeward.run_arguments(BENCHMARK, {"time.end": 1e4, "output.snapshots.every": 1e3}),
    ]
    with subprocess.Popen(command, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        while b"left" not in shown:
            shown += os.read(ours, 1000)
        process.terminate()
    os.close(ours)
    assert re.search(rb"\r\[[#-]+\] +\d+% .* M point-stages/s", shown)


def test_check_predicts_the_run(leeward):
    overrides = {"time.end": 2}
    report = leeward.check(BENCHMARK, overrides)
    result = leeward.run(BENCHMARK, overrides)
    assert (report["points"], report["warnings"]) == (101 * 360, [])
    assert report["time_step"] == result.time_step
    assert report["point_stages"] == pytest.approx(result.point_stages, rel=0.1)
    assert report["result_bytes"] == pytest.approx(
        (leeward.output / "result.nc").stat().st_size, rel=0.1
    )
    assert report["quality"]["min_jacobian"] == pytest.approx(result.jacobian.min())
    text = leeward("check", BENCHMARK).stdout
    for topic in ("Jacobian", "skew", "stretching", "stable step", "memory", "point-stages"):
        assert topic in text


@pytest.mark.parametrize("command", ["check", "run"])
@pytest.mark.parametrize("points", [[4000, 4000], [40_000, 40_000], [2e9, 2e9]])
def test_a_grid_too_large_for_memory_is_refused(leeward, command, points):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (600_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (10,) * 2)

    size = f"grid.points={[int(count) for count in points]}"
    refused = leeward(command, BENCHMARK, "--set", size, status=2, preexec_fn=cap)
    assert "points" in refused.stderr
    assert not (leeward.folder / "out").exists()


@pytest.mark.parametrize(
    ("line", "offered"),
    [("ch", "check"), ("run --res", "--resume"), ("init cylinder-pu", "cylinder-pulse")],
)
def test_bash_completes(line, offered):
    script = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _leeward "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}" """
    command = [
        "bash",
        "-c",
        script,
        "-",
        ROOT / "packaging" / "leeward.bash",
        PROGRAM,
        *line.split(),
    ]
    assert offered in subprocess.check_output(command, text=True).split()


@pytest.mark.parametrize("case", SHIPPED, ids=example_name)
def test_a_shipped_case_is_valid_and_built_in(leeward, case):
    if example_name(case) == "grating":  # whose oblique waves cannot be marched
        assert leeward.check(case, {"solver": "auto"})["solver"] == "frequency"
    else:
        assert leeward.check(case)["steps"] > 0
    printed = leeward("init", example_name(case))
    assert not printed.stderr
    assert re.sub(r'"/.*/(grids/.*)"', r"../\1", printed.stdout) == case.read_text()


@pytest.mark.parametrize(
    "name", [example_name(case) for case in SHIPPED if "../" in case.read_text()]
)
def test_an_example_that_reads_a_mesh_works_wherever_it_is_saved(leeward, name):
    assert leeward.check(leeward("init", name).stdout)["steps"] > 0


def test_init_finds_the_installed_mesh_or_says_that_it_is_missing(leeward):
    prefix = leeward.folder / 'a "prefix" #1'
    (prefix / "bin").mkdir(parents=True)
    command = [shutil.copy(PROGRAM, prefix / "bin"), "init", "mesh-file"]
    alone = subprocess.run(command, capture_output=True, text=True, check=True)
    assert alone.stdout == (CASES / "mesh-file.yaml").read_text()
    assert "naca2412.xyz, which was not found" in alone.stderr
    shutil.copytree(ROOT / "grids", prefix / "share/leeward/grids")
    case = subprocess.check_output(command, text=True)
    assert "share/leeward/grids" in case
    assert leeward.check(case)["steps"] > 0


@pytest.mark.validation
@pytest.mark.parametrize("case", SHIPPED, ids=example_name)
def test_a_shipped_case_runs(leeward, case):
    """A case that is there to show an instability says "diverges" in its opening comment.
    Those on elements keep their own solver, since a march of many tones past corners is slow."""
    may_diverge = "diverges" in case.read_text().split("\n\n")[0]
    if leeward.check(case)["elements"]:
        leeward.solver = None
    result = leeward.run(case, viewers=True, status=None)
    assert result.status == "complete" or (may_diverge and result.status == "diverged")


@pytest.mark.validation
def test_the_commands_of_the_outputs_page_work(leeward):
    (leeward.folder / "cases").symlink_to(CASES)
    leeward("run", "cases/cylinder-pulse.yaml")
    environment = os.environ | {"PATH": f"{PROGRAM.parent}:{os.defpath}", "MPLBACKEND": "Agg"}
    page = (ROOT / "docs" / "outputs.md").read_text()
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert blocks
    for language, code in blocks:
        interpreter = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}[language]
        subprocess.run([*interpreter, code], cwd=leeward.folder, env=environment, check=True)
