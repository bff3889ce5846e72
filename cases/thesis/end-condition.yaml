# How the layer ends, from Choung (2016), section 4.1: central stencils that read zeros beyond the
# last point, against one-sided ones (--set absorber.outer=characteristic, or extrapolate). The
# thesis gives no width for this test; 13 cells is its optimum for the profile.
title: Null ghost points at the end of the layer

grid: {type: box, x: [-40, 40], y: [-40, 40], spacing: 1}
initial:
  - {type: pulse, center: [20, 0], half_width: 3}

absorber: {cells: 13, power: 2, sigma: 1, outer: zero}
scheme: {stencil: drp7, time: ab4, damping: 0}
time: {step: 0.05, end: 100}

output:
  probes: {every: 0.5, points: [[39, 0], [39, 39]]}
