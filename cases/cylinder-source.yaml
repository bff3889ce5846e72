# A monopole beside a rigid cylinder. Lengths are in cells, and the wavelength is 40 of them.
title: A monopole beside a cylinder

grid:
  type: cylinder
  radius: 20
  outer_radius: 123
  half: true
  points: [104, 361]

sources:
  - {type: monopole, center: [60, 0], half_width: 3, omega: 0.05*pi}

output:
  probes:
    lines:  # along y = 0, in the shadow and beyond the source
      - {from: [-120, 0], to: [-20, 0], count: 21}
      - {from: [80, 0], to: [120, 0], count: 9}
  far_field: {angles: {from: 0, to: 180, count: 91}}
