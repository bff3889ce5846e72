# Sound, a vortex and a hot spot leave a Mach 0.5 flow with no layer at all, through Tam and Webb's
# radiation and outflow conditions. From Tam, Computational Aeroacoustics (2012), section 6.4.
title: Three pulses through an outflow side

grid: {type: box, x: [-100, 100], y: [-100, 100], spacing: 1}
flow: {mach: 0.5}
boundaries: {left: radiation, right: outflow, bottom: radiation, top: radiation}

initial:
  - {type: pulse, center: [0, 0], half_width: 3, amplitude: 0.01}
  - {type: entropy, center: [67, 0], half_width: 5, amplitude: 0.001}
  - {type: vortex, center: [67, 0], half_width: 5, amplitude: 0.0004}

time: {end: 240}

output:
  snapshots: {every: 30, fields: [p, u, v, rho]}
  probes:
    every: 1
    fields: [p, u, v, rho]
    points: [[95, 0], [95, 5], [95, 95], [0, 95], [-95, 0]]
