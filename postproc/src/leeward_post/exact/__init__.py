"""Exact solutions of the linearized Euler equations in two dimensions.

Units are c = ρ₀ = 1, so that omega is the wavenumber k; in SI pass c·t and ω/c. Angles are in
degrees. Harmonic fields are p = Re(p̂ e^{−iωt}). Histories have the shape of t followed by that of
x and y, as in a result file.

    field = scatter(PlaneWave(10.0), [Cylinder(0.5)])
    field.total(x, y), field.far_field(angles), field.cross_sections()
"""

from .bodies import Contour, Cylinder, Impedance
from .duct import Duct
from .flow import (
    convected_far_field,
    convected_source,
    convected_wavenumber,
    far_field_power,
    taylor_cylinder,
)
from .free import entropy_spot, images, pulse, pulse_velocity, vortex
from .scattering import CrossSections, Scattering, scatter
from .transient import impedance_tube, scattered_pulse
from .waves import Multipoles, PlaneWave, Source

__all__ = [
    "Contour",
    "CrossSections",
    "Cylinder",
    "Duct",
    "Impedance",
    "Multipoles",
    "PlaneWave",
    "Scattering",
    "Source",
    "convected_far_field",
    "convected_source",
    "convected_wavenumber",
    "entropy_spot",
    "far_field_power",
    "images",
    "impedance_tube",
    "pulse",
    "pulse_velocity",
    "scatter",
    "scattered_pulse",
    "taylor_cylinder",
    "vortex",
]
