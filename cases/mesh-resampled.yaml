# A mesh made for viscous flow has very thin cells at the wall, which force a tiny time step.
# `resample` keeps the body and replaces the points by ones that suit sound.
title: A source beside a resampled boundary-layer mesh

grid:
  type: file
  path: ../grids/ellipse-clustered.xyz
  resample: {points_per_wavelength: 14}
  outer_radius: 2.5  # the file reaches to 20

sources:
  - {type: monopole, center: [0.3, 1.2], half_width: 0.2, omega: 5}

output:
  far_field: {}
