"""Installed and packaged copies, used from outside the checkout."""

import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j0

from driver import PROGRAM, ROOT

# The tests' own make must not join in the one that started them, nor Python see the checkout.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("MAKE", "MFLAGS", "PYTHONPATH", "LEEWARD"))
}


def call(*words, folder=ROOT, **variables):
    command = [str(word) for word in words]
    return subprocess.check_output(command, cwd=folder, env=ENVIRONMENT | variables, text=True)


def make(*words):
    return call("make", "--silent", f"BUILD={os.path.relpath(PROGRAM.parent, ROOT)}", *words)


def free_pulse(radius, time, half_width):
    b = np.log(2) / half_width**2
    return quad(
        lambda k: k * np.exp(-(k**2) / (4 * b)) / (2 * b) * np.cos(k * time) * j0(k * radius),
        0,
        60,
        limit=200,
    )[0]


def test_the_example_builds_against_an_installed_library(tmp_path):
    prefix = tmp_path / "prefix"
    make("install", f"PREFIX={prefix}")
    source = prefix / "share/leeward/examples/pulse.c"
    flags = call(
        "pkg-config", "--cflags", "--libs", "leeward", PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig")
    )
    call("cc", "-Wall", "-Werror", source, *flags.split(), "-o", tmp_path / "pulse")
    printed = call(tmp_path / "pulse", LD_LIBRARY_PATH=str(prefix / "lib"))
    times, pressures = np.loadtxt(printed.splitlines()).T
    np.testing.assert_allclose(pressures, [free_pulse(1, t, 0.2) for t in times], atol=2e-4)


def test_uninstall_undoes_a_staged_install(tmp_path):
    places = ["PREFIX=/opt/leeward", f"DESTDIR={tmp_path}/a stage"]
    make("install", *places)
    root = tmp_path / "a stage/opt/leeward"
    assert "prefix=/opt/leeward\n" in (root / "lib/pkgconfig/leeward.pc").read_text()
    for name in (
        "man/man1/leeward.1",
        "leeward/case.schema.json",
        "bash-completion/completions/leeward",
    ):
        assert (root / "share" / name).is_file()
    call(root / "bin/leeward", "check", root / "share/leeward/cases/cylinder-pulse.yaml")
    make("uninstall", *places)
    assert [path for path in root.rglob("*") if not path.is_dir()] == []


def do_the_main_job(folder, program, post, **variables):
    (folder / "case.yaml").write_text(call(program, "init", folder=folder))
    call(program, "run", "case.yaml", folder=folder)
    for command in ("verify", "plot"):
        call(*post, command, "out/case/result.nc", folder=folder, **variables)
    assert list(folder.glob("out/case/**/*.png"))


@pytest.mark.validation
def test_the_debian_package_does_the_main_job(tmp_path):
    make("deb")
    package = max(PROGRAM.parent.glob("leeward_*.deb"), key=lambda path: path.stat().st_mtime)
    assert "libnetcdf" in call("dpkg-deb", "--field", package, "Depends")
    call("dpkg-deb", "--extract", package, tmp_path)
    usr = tmp_path / "usr"
    post = [sys.executable, usr / "bin/leeward-post"]
    do_the_main_job(
        tmp_path, usr / "bin/leeward", post, PYTHONPATH=str(usr / "lib/python3/dist-packages")
    )


@pytest.mark.validation
def test_a_git_url_does_the_main_job(tmp_path):
    call("git", "clone", "--quiet", ROOT.as_uri(), tmp_path / "clone")
    call("make", "--silent", "dist", folder=tmp_path / "clone")
    call(
        "tar",
        "xf",
        *tmp_path.glob("clone/build/*.tar.gz"),
        "--strip-components=1",
        "--one-top-level=source",
        folder=tmp_path,
    )
    call("make", "--silent", "install", f"PREFIX={tmp_path}", folder=tmp_path / "source")
    call(sys.executable, "-m", "venv", tmp_path / "venv")
    call(
        tmp_path / "venv/bin/pip",
        "install",
        "--quiet",
        f"git+{ROOT.as_uri()}#subdirectory=postproc",
    )
    do_the_main_job(tmp_path, tmp_path / "bin/leeward", [tmp_path / "venv/bin/leeward-post"])
