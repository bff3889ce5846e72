# A short burst from a lateral quadrupole beside a cylinder, run until the sound has gone. With no
# periodic forcing, the harmonic amplitudes are Fourier integrals over the run.
title: A quadrupole's burst beside a cylinder

grid:
  type: cylinder
  radius: 0.5
  outer_radius: 3
  spacing: 0.04

sources:
  - type: quadrupole
    lateral: true
    angle: 20
    center: [1.5, 0]
    half_width: 0.15
    omega: 6
    signal: {type: burst, cycles: 3}

time:
  end: decayed

output:
  snapshots: {every: 0.5, fields: [p]}
  probes:
    every: 0.05
    rings: [{radius: 2.8, count: 4}]
  harmonic: {omega: [4, 6, 8]}
  far_field: {angles: 180}
