import os

import pytest

from driver import Leeward

os.environ.setdefault("OMP_NUM_THREADS", "1")  # a test of threads asks for them by name


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_solvers"):
        metafunc.parametrize("leeward", ["time", "frequency"], indirect=True)


@pytest.fixture
def leeward(tmp_path, request):
    """The program, working in an empty folder."""
    return Leeward(tmp_path, getattr(request, "param", "time"))


@pytest.fixture(scope="module")
def module_leeward(tmp_path_factory):
    """The same, for a run that several tests of one file share."""
    return Leeward(tmp_path_factory.mktemp("leeward"))
