"""Meshes as users would bring them: complex arrays z[j, i], and Plot3D files of those."""

import numpy as np


def write_plot3d(path, z):
    """Writes the mesh as 2-D text, and returns the grid section that reads it."""
    values = np.concatenate([z.real.ravel(), z.imag.ravel()])
    np.savetxt(path, values, header=f"1\n{z.shape[1]} {z.shape[0]}", comments="")
    return {"type": "file", "path": path}


def skewed_ring(across, around, outer_radius, skew=25):
    """Round a cylinder of radius 0.5, with lines that leave the wall `skew` degrees off normal."""
    r = np.linspace(0.5, outer_radius, across)[:, None]
    twist = np.tan(np.radians(skew)) * 2 * np.tanh(r - 0.5)
    return r * np.exp(1j * (np.linspace(0, 2 * np.pi, around + 1) + twist))


def viscous_ring(across, around):
    """Round the same cylinder, with a boundary layer's cells and uneven angles."""
    r = 0.5 + 19.5 * np.expm1(np.linspace(0, 10, across)[:, None]) / np.expm1(10)
    t = np.linspace(0, 2 * np.pi, around + 1)
    return r * np.exp(-1j * (t + 0.3 * np.sin(t)))


def c_grid(across, on_body, on_cut, thickness=0.15, height=1.0):
    """Parabolic coordinates round a section from 0 to 1; counts are cells on each surface."""
    s = np.arange(-on_body - on_cut, on_body + on_cut + 1) / on_body
    v = np.linspace(0, 1, across)[:, None]
    return (s + 1j * (height * v + (1 - v) * thickness * np.maximum(0, 1 - s**2) ** 2)) ** 2


def wavy_box(ni, nj, x, y, amplitude=0.03):
    """A rectangle with straight sides and bent lines inside."""
    u, v = np.meshgrid(np.linspace(0, 1, ni), np.linspace(0, 1, nj))
    wave = amplitude * np.sin(2 * np.pi * u) * np.sin(2 * np.pi * v)
    return x[0] + np.ptp(x) * (u + wave) + 1j * (y[0] + np.ptp(y) * (v + wave))
