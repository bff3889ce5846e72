# A strong vortex leaves through the corner of a layer ten cells wide, under the nonlinear Euler
# equations. From Parrish and Hu, who also try a flow of [0.2, 0.2] with amplitudes up to 0.36.
title: An isentropic vortex leaving by the corner

equations: euler
grid: {type: box, x: [-1, 1], y: [-1, 1], spacing: 0.02}
flow: {mach: [0.5, 0.5]}
absorber: {type: hagstrom, thickness: 0.2, rate: 20, power: 4}  # their layer, with σ as they give it

initial:
  - {type: isentropic_vortex, center: [0, 0], radius: 0.2, amplitude: 0.25}

time: {end: 4}

output:
  snapshots: {every: 0.25, fields: [p, v]}
  probes:
    every: 0.04
    fields: [p, v]
    lines:
      - {from: [-0.9, -0.9], to: [0.9, -0.9], count: 19}
      - {from: [0.9, -0.9], to: [0.9, 0.9], count: 19}
      - {from: [0.9, 0.9], to: [-0.9, 0.9], count: 19}
      - {from: [-0.9, 0.9], to: [-0.9, -0.9], count: 19}
