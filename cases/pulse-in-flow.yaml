# A pulse in a Mach 0.5 stream, reflected by a flat wall. The exact solution is the convected pulse
# plus its image: `leeward-post verify out/pulse-in-flow`.
title: A pulse above a wall at Mach 0.5

flow:
  mach: [0.5, 0]

grid:
  type: box
  x: [-60, 100]
  y: [0, 100]
  spacing: 1

boundaries:
  bottom: wall  # the other sides absorb

initial:
  - {type: pulse, center: [0, 25], half_width: 5}

time:
  end: 120

output:
  snapshots: {every: 15}
  probes:
    every: 0.5
    points: [[-30, 25], [60, 0], [60, 60]]  # upstream, on the wall, downstream
