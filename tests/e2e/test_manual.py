"""Follows the README, the tutorial and the post-processing page, block by block."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from driver import CASES, PROGRAM, ROOT, SCREEN

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# (\w+\.\w+)\n")


def follow(page, folder):
    """Saves each block that starts with a file's name, and runs the others."""
    tools = folder / "bin"
    tools.mkdir()
    (tools / "leeward").symlink_to(PROGRAM)
    (tools / "leeward-post").write_text('#!/bin/sh\nexec "$PYTHON" -m leeward_post "$@"\n')
    (tools / "leeward-post").chmod(0o755)
    (folder / "cases").symlink_to(CASES)
    environment = os.environ | {
        "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}",
        "PYTHON": sys.executable,
        "PYTHONPATH": str(ROOT / "postproc" / "src"),
    }
    for language, text in BLOCK.findall((ROOT / "docs" / page).read_text()):
        if name := FILE_NAME.match(text):
            (folder / name[1]).write_text(text)
            continue
        if text.startswith(
            ("make ", "git clone ")
        ):  # test_install.py follows those from a fresh clone
            continue
        command = {"sh": ["sh", "-ec", text], "python": [sys.executable, "-c", text]}[language]
        screen = SCREEN if text.startswith("pvpython") else []
        subprocess.run([*screen, *command], cwd=folder, env=environment, check=True)


@pytest.mark.validation
@pytest.mark.skipif(
    not all(map(shutil.which, ["pvpython", "xvfb-run"])), reason="needs ParaView and Xvfb"
)
def test_tutorial(tmp_path):
    follow("tutorial.md", tmp_path)
    for picture in ("out/spectrum/plots/cross-section.png", "paraview.png"):
        assert (tmp_path / picture).stat().st_size > 10_000


@pytest.mark.validation
def test_tones_page(tmp_path):
    follow("tones.md", tmp_path)
    assert len(list((tmp_path / "out" / "patterns" / "plots").glob("*static*.png"))) == 2


@pytest.mark.validation
@pytest.mark.parametrize("page", ["axisymmetry.md", "ducts.md", "materials.md", "sources.md"])
def test_the_cases_of_a_page_run(leeward, page):
    follow(page, leeward.folder)
    cases = sorted(leeward.folder.glob("*.yaml"))
    assert cases
    for case in cases:
        leeward("run", case, "--set", "output.paraview=false")


@pytest.mark.validation
def test_postprocessing_page(tmp_path):
    follow("postprocessing.md", tmp_path)
    for picture in ("docs/images/scattering.png", "out/pulse-in-flow-sweep/sweep.png", "pulse.gif"):
        assert (tmp_path / picture).stat().st_size > 10_000


@pytest.mark.validation
def test_readme(tmp_path):
    follow("../README.md", tmp_path)
    assert (tmp_path / "out/spectrum/plots/cross-section.png").stat().st_size > 10_000
