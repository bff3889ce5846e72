# A plane wave meets two rigid cylinders. Each body gets a thin fitted grid over a Cartesian
# background; the holes and overlaps are found for you.
title: Two cylinders

grid:
  type: overset
  x: [-3.5, 3.5]
  y: [-3.5, 3.5]
  points_per_wavelength: 25
  bodies:
    - {type: cylinder, center: [-1.5, 0], radius: 0.5}
    - {type: cylinder, center: [1.5, 0], radius: 0.25}

incident: {type: plane_wave, omega: 2*pi, angle: 30}

output:
  probes:
    rings: [{radius: 3, count: 24}]
  far_field: {angles: 360}
