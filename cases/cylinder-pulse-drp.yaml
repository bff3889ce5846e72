# The pulse and cylinder with the classical scheme: Tam and Webb's 7-point stencil, four-level
# marching and the ghost-point wall. Lengths are in cells.
title: A pulse and a cylinder, DRP scheme

grid:
  type: cylinder
  radius: 20
  outer_radius: 123
  half: true          # the upper half, with symmetry about y = 0
  points: [104, 361]  # across, and around with both ends counted

scheme: {stencil: drp7, time: ab4, wall: ghost}

initial:
  - {type: pulse, center: [60, 0], half_width: 3}

time:
  end: 220

output:
  snapshots: {every: 20, fields: [p]}
  probes:
    every: 1
    rings:
      - {radius: 122, count: 5, from: 0, to: 180}
