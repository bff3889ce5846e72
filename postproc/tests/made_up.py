"""Result files written from formulas, so that the package is tested without the solver."""

import numpy as np
import xarray as xr
import yaml


def polar(radius=0.5, outer=3.0, across=41, around=120, center=0j, half=False):
    """Nodes x + iy and the attributes of their sides."""
    theta = np.linspace(0, np.pi if half else 2 * np.pi, around, endpoint=half)
    nodes = center + np.outer(np.linspace(radius, outer, across), np.exp(1j * theta))
    ends = "symmetry" if half else "periodic"
    return nodes, sides(imin=ends, imax=ends, jmin="wall") | {"periodic_i": int(not half)}


def box(x=(-3, 3), y=(-3, 3), count=(61, 61), **kinds):
    return np.linspace(*x, count[0]) + 1j * np.linspace(*y, count[1])[:, None], sides(**kinds)


def sides(**kinds):
    names = ("imin", "imax", "jmin", "jmax")
    return {f"boundary_{name}": kinds.get(name, "absorbing") for name in names}


def write(path, grid, case, group=None, status="complete", **variables):
    """Each variable is (dimensions, values); complex ones are split into _re and _im."""
    nodes, attributes = grid
    mesh = {"x": nodes.real, "y": nodes.imag, "jacobian": np.ones(nodes.shape)}
    data = xr.Dataset({name: (("j", "i"), values) for name, values in mesh.items()})
    for name, (dimensions, values) in variables.items():
        parts = {"_re": np.real, "_im": np.imag} if np.iscomplexobj(values) else {"": np.asarray}
        for suffix, part in parts.items():
            data[name + suffix] = (dimensions.split(), part(values))
    data["x"].attrs["units"] = "m" if "medium" in case else "1"
    data.attrs = attributes | {"case": yaml.safe_dump(case), "status": status, "format_version": 1}
    path.mkdir(exist_ok=True)
    data.to_netcdf(path / "result.nc", mode="a" if group else "w", group=group)
    return path


def probes(where, t, p):
    return {
        "probe_x": ("probe", np.real(where)),
        "probe_y": ("probe", np.imag(where)),
        "probe_time": ("probe_time", t),
        "probe_p": ("probe_time probe", p),
    }
