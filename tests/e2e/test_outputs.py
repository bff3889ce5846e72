"""The files that a run leaves, read with other people's readers."""

import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
import xarray as xr
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader

from driver import load

pytestmark = pytest.mark.sanitize

PULSE = {"type": "pulse", "center": [0.9, 0.1], "half_width": 0.6}
CYLINDER = {"type": "cylinder", "radius": 0.5, "outer_radius": 2.5, "points": [41, 120]}
BOX = {"type": "box", "x": [-2, 3], "y": [-1, 2], "spacing": 0.1}
BODIES = [{"type": "cylinder", "radius": 0.5, "center": [x, 0]} for x in (-1.5, 1.5)]
OVERSET = {"type": "overset", "x": [-4, 4], "y": [-2, 2], "spacing": 0.05, "bodies": BODIES}
CASE = {
    "title": 'Pulse <1> & "two"',
    "grid": CYLINDER,
    "initial": [PULSE],
    "time": {"end": 0.25},
    "output": {
        "snapshots": {"every": 0.1},
        "probes": {"every": 0.05, "points": [[0, 1], [0.5, 0]], "fields": ["p", "v"]},
    },
}


def initial_pressure(x, y):
    return np.exp(-np.log(2) * ((x - 0.9) ** 2 + (y - 0.1) ** 2) / 0.6**2)


def read_piece(path):
    """The points and point fields of a .vts file as [j, i] arrays, and the grid itself."""
    reader = vtkXMLStructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    shape = (grid.GetExtent()[3] + 1, grid.GetExtent()[1] + 1)
    x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).T
    data = grid.GetPointData()
    arrays = {
        data.GetArrayName(n): vtk_to_numpy(data.GetArray(n))
        for n in range(data.GetNumberOfArrays())
    }
    return {name: a.reshape(shape) for name, a in {"x": x, "y": y, **arrays}.items()}, grid


def read_collection(path):
    entries = ElementTree.parse(path).iter("DataSet")
    return [(float(e.get("timestep")), path.parent / e.get("file")) for e in entries]


def closed(values):
    return np.concatenate([values, values[:, :1]], axis=1)


@pytest.fixture(scope="module")
def folder(module_leeward):
    module_leeward.run(CASE, viewers=True, output="it's a <run>")
    return module_leeward.output


def test_the_result_has_the_promised_layout(folder):
    result = load(folder / "result.nc")
    assert result.p.dims == result.rho.dims == ("time", "j", "i")
    assert result.probe_p.dims == result.probe_v.dims == ("probe_time", "probe")
    np.testing.assert_allclose(result.time, [0, 0.1, 0.2, 0.25])
    np.testing.assert_array_equal(result.probe_time, 0.05 * np.arange(6))
    np.testing.assert_allclose(result.p[0], initial_pressure(result.x, result.y), atol=1e-12)
    np.testing.assert_allclose(
        result.probe_p[0], initial_pressure(result.probe_x, result.probe_y), atol=1e-6
    )
    np.testing.assert_allclose(result.jacobian, np.hypot(result.x, result.y) * 0.05 * np.pi / 60)
    assert (result.status, result.title, result.format_version) == ("complete", CASE["title"], 1)
    assert (result.periodic_i, result.periodic_j, result.boundary_jmin) == (1, 0, "wall")
    assert min(result.solve_seconds, result.point_stages) > 0
    assert {variable.attrs["units"] for variable in result.variables.values()} == {"1"}


def test_the_stored_case_runs_as_it_is(folder, leeward):
    result = load(folder / "result.nc")
    xr.testing.assert_equal(leeward.run(result.case), result)


def test_an_si_case_has_units_that_xarray_leaves_alone(leeward):
    times = {"time.end": 1e-4, "output.snapshots.every": 1e-4, "medium.sound_speed": 340}
    leeward.run(CASE, times, viewers=True)
    for name in ("result.nc", "view.nc"):
        with xr.open_dataset(leeward.output / name) as file:
            assert [file[v].units for v in ("x", "time", "p", "u")] == ["m", "s", "Pa", "m s-1"]
            assert file.time.dtype == float


def test_the_table_of_probes_is_exact(folder):
    result = load(folder / "result.nc")
    table = np.genfromtxt(folder / "probes.csv", delimiter=",", names=True)
    assert table.dtype.names == ("time", "p_0", "p_1", "v_0", "v_1", "force_x_1", "force_y_1")
    np.testing.assert_allclose(table["time"], result.probe_time, rtol=1e-15)
    np.testing.assert_array_equal(table["p_1"], result.probe_p[:, 1])
    np.testing.assert_array_equal(table["v_0"], result.probe_v[:, 0])
    np.testing.assert_array_equal(table["force_y_1"], result.force_y[:, 0])


def test_vtk_reads_the_snapshots_with_the_seam_closed(folder):
    result = load(folder / "result.nc")
    series = read_collection(folder / "result.pvd")
    assert [time for time, _ in series] == [0, 0.1, 0.2, 0.25]
    piece, grid = read_piece(series[2][1])
    assert grid.GetPointData().GetScalars().GetName() == "p"
    for name in ("x", "y", "p", "u", "v", "rho"):
        np.testing.assert_array_equal(piece[name], closed(result.isel(time=2)[name].astype("f4")))


def test_a_grid_far_from_the_origin_keeps_its_shape(leeward):
    case = {"grid": BOX | {"x": [1e6, 1e6 + 3], "y": [1e6, 1e6 + 3]}, "time": {"end": 0.1}}
    case["initial"] = [PULSE | {"center": [1e6 + 1, 1e6 + 1]}]
    result = leeward.run(case, viewers=True)
    piece, _ = read_piece(read_collection(leeward.output / "result.pvd")[0][1])
    np.testing.assert_array_equal(piece["x"], result.x)


@pytest.mark.parametrize(
    ("grid", "distance_outside"),
    [
        (CYLINDER, lambda x, y: np.abs(np.hypot(x, y) - 1.5) - 1),
        (CYLINDER | {"points": [201, 700]}, lambda x, y: np.abs(np.hypot(x, y) - 1.5) - 1),
        (BOX, lambda x, y: -1 + 0 * x * y),
        (OVERSET, lambda x, y: 0.5 - np.hypot(np.abs(x) - 1.5, y)),
    ],
    ids=["cylinder", "several-bands", "box", "overset"],
)
def test_the_view_is_seamless_with_the_bodies_masked(leeward, grid, distance_outside):
    case = CASE | {"grid": grid, "time": {"end": 1e-3}}
    leeward.run(case, viewers=True)
    view = load(leeward.output / "view.nc")
    outside = distance_outside(view.x, view.y)
    assert not (view.p[0].notnull() & (outside > 0.003)).any()
    assert not (view.p[0].isnull() & (outside < -0.003)).any()
    assert abs(view.p[0] - initial_pressure(view.x, view.y)).max() < 0.01


def test_overset_grids_are_groups_and_their_holes_are_blanked(leeward):
    result = leeward.run(CASE | {"grid": OVERSET, "time": {"end": 0.01}}, viewers=True)
    holes = (result.role == 2).values
    assert holes.any()
    np.testing.assert_array_equal(result.p[0].isnull(), holes)
    body = leeward.result("body_2")
    np.testing.assert_array_equal(body.time, result.time)
    assert abs(body.p[0] - initial_pressure(body.x, body.y)).max() < 1e-5

    series = read_collection(leeward.output / "result.pvd")
    assert [time for time, _ in series] == [0] * 3 + [0.01] * 3
    piece, grid = read_piece(series[0][1])
    hidden = holes[1:, 1:] | holes[:-1, 1:] | holes[1:, :-1] | holes[:-1, :-1]
    visible = [grid.IsCellVisible(n) for n in range(grid.GetNumberOfCells())]
    np.testing.assert_array_equal(visible, ~hidden.ravel())
    assert np.abs(piece["p"]).max() <= 1
    np.testing.assert_array_equal(read_piece(series[2][1])[0]["x"], closed(body.x.astype("f4")))


def test_harmonic_amplitudes_reach_the_viewers(leeward):
    case = {
        "grid": CYLINDER | {"points": [21, 48]},
        "incident": {"type": "plane_wave", "omega": [2, 3]},
    }
    result = leeward.run(case | {"time": {"end": 30}}, viewers=True)
    magnitude = np.hypot(result.p_hat_re, result.p_hat_im)
    series = read_collection(leeward.output / "harmonic.pvd")
    assert [omega for omega, _ in series] == [2, 3]
    piece, _ = read_piece(series[1][1])
    np.testing.assert_allclose(piece["p_hat_abs"], closed(magnitude[1]), rtol=1e-6)
    view = load(leeward.output / "view.nc")
    assert view.p_scattered_hat_re.dims == ("omega", "y", "x")
    np.testing.assert_allclose(view.p_hat_abs.max(("x", "y")), magnitude.max(("i", "j")), rtol=0.02)


def test_export_needs_only_the_result(folder, leeward):
    shutil.copy(folder / "result.nc", leeward.folder / "copy.nc")
    leeward("export", "copy.nc")
    for name in ("probes.csv", "result.pvd", "vtk/snapshot_000003.vts"):
        assert (leeward.folder / name).read_bytes() == (folder / name).read_bytes()
    xr.testing.assert_identical(load(leeward.folder / "view.nc"), load(folder / "view.nc"))


def test_export_refuses_what_is_no_result(leeward):
    xr.Dataset({"a": 1}).to_netcdf(leeward.folder / "other.nc")
    leeward("grid", leeward.case_file(CASE), "-o", "mesh.nc")
    causes = {"none.nc": "No such file", "case.yaml": "format", "other.nc": "not a Leeward result"}
    for name, cause in (causes | {"mesh.nc": "mesh alone"}).items():
        assert cause in leeward("export", name, "-o", "new", status=2).stderr
    assert not (leeward.folder / "new").exists()


@pytest.mark.parametrize("ending", ["nc", "xyz"])
@pytest.mark.parametrize("grid", [CYLINDER, BOX], ids=["cylinder", "box"])
def test_a_written_grid_reads_back_exactly(leeward, grid, ending):
    case = leeward.case_file(CASE | {"grid": grid})
    leeward("grid", case, "-o", "first.nc")
    leeward("grid", case, "-o", f"mesh.{ending}")
    reread = leeward.case_file(CASE | {"grid": {"type": "file", "path": f"mesh.{ending}"}})
    leeward("grid", reread, "-o", "second.nc")
    first, second = (load(leeward.folder / name) for name in ("first.nc", "second.nc"))
    xr.testing.assert_equal(first[["x", "y"]], second[["x", "y"]])
    area = second.x_xi * second.y_eta - second.x_eta * second.y_xi
    np.testing.assert_allclose(abs(area), first.jacobian, rtol=1e-6)
    assert "that the case reads" in leeward("grid", reread, "-o", f"mesh.{ending}", status=2).stderr


def test_a_grid_does_not_replace_a_file_that_the_case_reads(folder, leeward):
    start = leeward.folder / "start.nc"
    shutil.copy(folder / "result.nc", start)
    case = leeward.case_file(CASE | {"initial": [{"type": "file", "path": "start.nc"}]})
    assert "initial[0].path" in leeward("grid", case, "-o", "start.nc", status=2).stderr
    assert start.read_bytes() == (folder / "result.nc").read_bytes()


def test_a_grid_is_written_for_paraview(folder, leeward):
    leeward("grid", leeward.case_file(CASE), "-o", "a & b.pvd")
    piece, _ = read_piece(read_collection(leeward.folder / "a & b.pvd")[0][1])
    for name in ("x", "y", "jacobian"):
        np.testing.assert_array_equal(piece[name], closed(load(folder / "result.nc")[name]))
    assert ".xyz" in leeward("grid", "case.yaml", "-o", "mesh.txt", status=2).stderr


def test_divergence_leaves_the_result_so_far(leeward):
    step = 3 * leeward.check(CASE)["stable_step"]
    result = leeward.run(CASE, {"time": {"end": 100, "step": step}}, status=3)
    assert result.status == "diverged"
    assert 0 < result.probe_time[-1] < 100
    assert "step" in leeward.last.stderr


def test_force_removes_only_our_files(leeward):
    leeward.run(CASE, viewers=True, output="out")
    theirs = ["notes.txt", "result.nc.bak", "vtk/mine.vts", "vtk/snapshot_1.vts"]
    for name in theirs:
        (leeward.output / name).write_text("mine")
    arguments = leeward.run_arguments(CASE, output="out")
    assert "--force" in leeward(*arguments, status=2).stderr
    leeward.run(CASE | {"output": {"surface": False}}, output="out", flags=["--force"])
    files = [str(p.relative_to(leeward.output)) for p in leeward.output.rglob("*") if p.is_file()]
    assert sorted(files) == sorted([*theirs, "checkpoint.nc", "result.nc"])


def test_a_refused_case_leaves_the_earlier_result(leeward):
    leeward.run(CASE, output="out")
    arguments = leeward.run_arguments(CASE, {"output.probes.points": [[0, 0]]}, output="out")
    leeward(*arguments, "--force", status=2)
    assert leeward.result().status == "complete"
