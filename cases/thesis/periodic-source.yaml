# A periodic source beside a half cylinder, from Choung (2016), section 5.2.2. The thesis stops at
# t = 200; this runs until the field is periodic, which is what the exact solution describes.
title: A periodic source beside a half cylinder

grid: {type: cylinder, radius: 20, outer_radius: 123, half: true, points: [104, 361]}
sources:
  - {type: monopole, center: [60, 0], half_width: 3, omega: 0.05*pi}

absorber: {cells: 13, power: 2, sigma: 1.3}
scheme: {stencil: drp7, time: ab4, wall: ghost}
time: {step: 0.04, end: steady}
