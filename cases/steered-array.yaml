# Eight point sources stand in a line, half a wavelength apart. Each lags the one below it by 90
# degrees, which turns the beam to the angle whose sine is 90/180: to 30 degrees, and to 150 behind.
#
#   leeward-post plot out/steered-array harmonic
#   leeward-post plot out/steered-array directivity
title: A steered line array

grid:
  type: box
  x: [-3, 6]
  y: [-3, 5]

sources:  # without a half_width, each is a point
  - &element {type: monopole, frequency: 1, center: [0, -1.75], phase: 0}
  - {<<: *element, center: [0, -1.25], phase: -90}
  - {<<: *element, center: [0, -0.75], phase: -180}
  - {<<: *element, center: [0, -0.25], phase: -270}
  - {<<: *element, center: [0, 0.25], phase: -360}
  - {<<: *element, center: [0, 0.75], phase: -450}
  - {<<: *element, center: [0, 1.25], phase: -540}
  - {<<: *element, center: [0, 1.75], phase: -630}

output:
  far_field: {angles: 360}
