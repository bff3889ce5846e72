# A pulse in an oblique flow on the second-order staggered scheme, whose split layer is matched
# through the Lorentz transform. Try --set absorber.cells=4.
title: The staggered scheme in a flow

grid: {type: box, x: [-1, 1], y: [-1, 1], spacing: 0.01}
flow: {mach: [0.35, 0.35]}
scheme: {stencil: staggered}
absorber: {type: split, cells: 20}

initial:
  - {type: pulse, center: [0, 0], half_width: 0.1}

time: {end: 3}

output:
  snapshots: {every: 0.25}
  probes: {every: 0.02, points: [[0.9, 0], [0.9, 0.9], [-0.9, 0]]}
