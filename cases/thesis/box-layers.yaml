# The optimum layer of Choung (2016), section 5.2.1, round a pulse in Mach 0.5 flow. Its rivals:
#
#   --set absorber.sigma=1.6    over-damped
#   --set absorber.sigma=1.0    under-damped
#   --set absorber.cells=10     too thin
title: Four layers round a box

grid: {type: box, x: [-50, 50], y: [-50, 50], spacing: 1}
flow: {mach: [0.5, 0]}
initial:
  - {type: pulse, center: [0, 0], half_width: 3}

absorber: {cells: 13, power: 2, sigma: 1.3}
scheme: {stencil: drp7, time: ab4, damping: 0}
time: {step: 0.05, end: 200}

output:
  snapshots: {every: 50}
  probes: {every: 0.5, points: [[49, 0]]}
