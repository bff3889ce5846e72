# A plane wave meets a rigid cylinder at ka = 5. The result holds the total and scattered fields,
# the far field, the cross-sections, and the pressure and force on the body.
title: A rigid cylinder at ka = 5

grid:
  type: cylinder
  radius: 0.5
  outer_radius: 2
  points_per_wavelength: 16

incident: {type: plane_wave, omega: 10, angle: 0}

output:
  far_field: {angles: 360}  # one for each degree
