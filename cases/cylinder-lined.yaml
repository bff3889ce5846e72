# A plane wave meets a cylinder with an absorbing lining, at ka = 5.
title: A lined cylinder at ka = 5

grid:
  type: cylinder
  radius: 0.5
  outer_radius: 2
  points_per_wavelength: 16

boundaries:
  # Z/(rho c) = resistance - i (mass omega - stiffness/omega), here 1 - 0.5i
  inner: {type: impedance, resistance: 1, mass: 0.05}

incident: {type: plane_wave, omega: 10}

output:
  far_field: {angles: 360}
