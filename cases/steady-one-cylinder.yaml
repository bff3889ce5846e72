# A line source four diameters from the centre of a rigid cylinder: problem 1 of category 1 of the
# second workshop on benchmark problems in computational aeroacoustics. The probes lie in and
# beside the shadow, where the sound is faintest. `leeward-post verify` sets them
# beside the series solution.
title: A line source and a cylinder, 63 wavelengths across

grid:
  type: cylinder
  radius: 0.5
  half: true                 # the source is on the axis
  points_per_wavelength: 10  # fewer than the default, for a quarter of the work

sources:
  - {type: monopole, center: [4, 0], half_width: 0.2, omega: 8*pi}

output:
  probes:
    rings: [{radius: 7.5, from: 90, to: 180, count: 19}]
