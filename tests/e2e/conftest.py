import os

import pytest

from driver import Leeward

os.environ.setdefault("OMP_NUM_THREADS", "1")  # a test of threads asks for them by name


@pytest.fixture
def leeward(tmp_path):
    """The program, working in an empty folder."""
    return Leeward(tmp_path)


@pytest.fixture(scope="module")
def module_leeward(tmp_path_factory):
    """The same, for a run that several tests of one file share."""
    return Leeward(tmp_path_factory.mktemp("leeward"))
