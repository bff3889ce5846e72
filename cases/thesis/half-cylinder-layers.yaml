# The optimum layer of Choung (2016), section 5.2.2, round a half cylinder. Its rivals are those of
# box-layers.yaml. The thesis's 50 radial points cannot reach its probe, so this grid has 104.
title: Four layers round a half cylinder

grid: {type: cylinder, radius: 20, outer_radius: 123, half: true, points: [104, 361]}
initial:
  - {type: pulse, center: [60, 0], half_width: 3}

absorber: {cells: 13, power: 2, sigma: 1.3}
scheme: {stencil: drp7, time: ab4, damping: 0, wall: ghost}
time: {step: 0.04, end: 200}

output:
  snapshots: {every: 46}  # the thesis shows t = 92
  probes: {every: 0.4, points: [[122, 0]]}
