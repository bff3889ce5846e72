# A round piston, 20 cm across, vibrates at 3 kHz in an endless rigid wall: the usual model of a
# loudspeaker. With ka = 5.5 it sends out a beam, whose first null lies where ka sin(angle) = 3.83,
# at 44 degrees. The result's radiation_impedance is Rayleigh's 1 - (J1(2ka) + i H1(2ka)) / ka, where
# H1 is Struve's function.
#
#   leeward-post plot out/baffled-piston harmonic
#   leeward-post plot out/baffled-piston directivity
title: A piston in a baffle

medium: {sound_speed: 343, density: 1.2}

axisymmetric: true  # y is the radius

grid:
  type: box
  x: [0, 0.5]
  y: [0, 0.4]

boundaries:
  left:  # what no part covers is a rigid wall
    - {type: vibrating, to: 0.1, velocity: 0.01, frequency: 3000}  # in m/s

output:
  probes:
    points: [[0.1, 0], [0.4, 0]]  # on the axis
  far_field: {angles: {from: 0, to: 90, count: 91}}
