# A pulse and a vortex beside a cylinder in an oblique stream. The base flow is the potential flow
# round the body, and the layer lets both the sound and the vortex out.
title: A pulse and a vortex beside a cylinder at Mach 0.3

grid:
  type: cylinder
  radius: 0.5
  outer_radius: 3.5
  spacing: 0.05

flow:
  mach: [0.25, 0.16]  # far from the body; `circulation` would give it lift

initial:
  - {type: pulse, center: [-1.5, 1], half_width: 0.2}
  - {type: vortex, center: [0.5, 1.8], half_width: 0.2, amplitude: 2}

time:
  end: 16

output:
  snapshots: {every: 1}
