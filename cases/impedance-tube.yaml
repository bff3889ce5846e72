# A wave packet meets a liner at the end of a tube (Tam, Computational Aeroacoustics, section 10.5).
# The unit of length is 12 mm, so that in air the packet is centred on 2 kHz.
title: An impedance tube

grid:
  type: box
  x: [-150, 0]
  y: [0, 1]
  spacing: 0.25  # the book's is 1

boundaries:
  right: {type: impedance, resistance: 0.18, mass: 2.09236, stiffness: 0.47567}
  bottom: periodic  # nothing varies across the tube
  top: periodic

initial:
  - {type: wave_packet, center: [-83.333, 0], half_width: 12.4946, wavenumber: 0.444}

time:
  end: 220

output:
  snapshots: {every: 20, fields: [p]}
  probes:
    every: 0.5
    points: [[-50, 0], [0, 0]]  # in the tube, and on the liner
