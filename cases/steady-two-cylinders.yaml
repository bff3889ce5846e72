# A line source between two rigid cylinders: category 2 of the fourth workshop on benchmark problems
# in computational aeroacoustics. Echoes pass to and fro between the bodies, and the run goes on
# until they have died down. `leeward-post verify` sets the result beside the series solution.
title: A line source between two cylinders

grid:
  type: overset
  x: [-5.5, 5.5]
  y: [-1.5, 1.5]
  points_per_wavelength: 10  # fewer than the default, for a quarter of the work
  bodies:
    - {type: cylinder, center: [-4, 0], radius: 0.5}
    - {type: cylinder, center: [4, 0], radius: 0.25}

sources:
  - {type: monopole, center: [0, 0], half_width: 0.2, omega: 8*pi}

output:
  probes:
    lines:  # along the axis, between the source and each body
      - {from: [-3.4, 0], to: [-1.5, 0], count: 20}
      - {from: [1.5, 0], to: [3.6, 0], count: 20}
