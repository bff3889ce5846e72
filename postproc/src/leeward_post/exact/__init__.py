"""Exact solutions of the linearized Euler equations, in the plane and round an axis.

Units are c = ρ₀ = 1, so that omega is the wavenumber k; in SI pass c·t and ω/c. Angles are in
degrees. Harmonic fields are p = Re(p̂ e^{−iωt}). Histories have the shape of t followed by that of
x and y, as in a result file.

    field = scatter(PlaneWave(10.0), [Cylinder(0.5)])
    field.total(x, y), field.far_field(angles), field.cross_sections()
    barrier = scatter(Source((-2, 0.5), 0.05).wave(6), [Plate([(0, 0), (0, 1)])], [FlatWall(1, 0)])
    ExpansionChamber(height=1, x=(0, 3), y=(-1, 2))(0.5).transmission_loss
    radiate(6, [PlaneWave(6, angle=50)], Sphere(0.5, fluid=Fluid(4.3, 830))).far_field(angles)
    Waveguide((0.5, 1), mach=0.3, order=2).mode(8, 1).wavenumber
"""

from .bodies import Body, Contour, Cylinder, FlatWall, Outline, Plate, Polygon
from .chains import off_plates
from .duct import Duct
from .flow import (
    convected_far_field,
    convected_source,
    convected_wavenumber,
    far_field_power,
    taylor_cylinder,
)
from .free import entropy_spot, images, pulse, pulse_velocity, vortex
from .materials import Fluid, Impedance, ImpedanceTable, Porous
from .modes import Mode, Waveguide
from .mufflers import ExpansionChamber, SideResonator, Transmission
from .scattering import CrossSections, Scattering, scatter
from .spheres import (
    Sphere,
    SphericalField,
    convected_monopole,
    convected_monopole_pattern,
    radiate,
    spherical_pulse,
)
from .transient import impedance_tube, scattered_pulse
from .vibration import Piston, Vibration
from .waves import Multipoles, PlaneWave, Source, Waves

__all__ = [
    "Body",
    "Contour",
    "CrossSections",
    "Cylinder",
    "Duct",
    "ExpansionChamber",
    "FlatWall",
    "Fluid",
    "Impedance",
    "ImpedanceTable",
    "Mode",
    "Multipoles",
    "Outline",
    "Piston",
    "PlaneWave",
    "Plate",
    "Polygon",
    "Porous",
    "Scattering",
    "SideResonator",
    "Source",
    "Sphere",
    "SphericalField",
    "Transmission",
    "Vibration",
    "Waveguide",
    "Waves",
    "convected_far_field",
    "convected_monopole",
    "convected_monopole_pattern",
    "convected_source",
    "convected_wavenumber",
    "entropy_spot",
    "far_field_power",
    "images",
    "impedance_tube",
    "off_plates",
    "pulse",
    "pulse_velocity",
    "radiate",
    "scatter",
    "scattered_pulse",
    "spherical_pulse",
    "taylor_cylinder",
    "vortex",
]
