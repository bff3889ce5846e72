"""What a released Leeward stored, in tests/released, goes on as that release would have."""

import shutil

import numpy as np

from driver import ROOT

RELEASED = ROOT / "tests" / "released" / "format-1"


def test_a_checkpoint_keeps_a_step_that_would_no_longer_be_chosen(leeward):
    case = RELEASED / "case.yaml"
    wanted = np.loadtxt(RELEASED / "finished.csv", delimiter=",", skiprows=1)
    assert leeward.check(case)["time_step"] < 0.5 * wanted[1, 0]
    shutil.copytree(RELEASED / "stopped", leeward.folder / "out")
    for end in (6, 8):
        result = leeward.run(case, {"time.end": end}, output="out", flags=["--resume"])
    np.testing.assert_allclose(result.probe_time, wanted[:, 0], rtol=1e-9)
    # The filter in the layer has changed since, by 1e-5 here; so thin a layer reflects far more.
    np.testing.assert_allclose(result.probe_p[:, 0], wanted[:, 1], atol=3e-5)


def test_a_result_is_exported(leeward):
    leeward("export", RELEASED / "stopped" / "result.nc", "-o", "out")
    assert (leeward.folder / "out" / "result.pvd").exists()
    stored = (RELEASED / "stopped" / "probes.csv").read_text()
    assert (leeward.folder / "out" / "probes.csv").read_text() == stored
