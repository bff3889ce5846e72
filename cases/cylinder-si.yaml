# A lined pole 20 cm across, in air, in a tone of 94 dB. Giving the speed of sound puts the case and
# its results in metres, seconds, hertz and pascals, and adds sound pressure levels.
title: A lined pole in air

medium: {sound_speed: 343, density: 1.2}

grid:
  type: cylinder
  radius: 0.1
  outer_radius: 0.4
  points_per_wavelength: 16

boundaries:
  inner: {type: impedance, resistance: 1, mass: 4e-5, stiffness: 3000}  # mass in s, stiffness in 1/s

incident: {type: plane_wave, frequency: 2000, amplitude: 1.418}  # the peak, in Pa

output:
  probes:
    points: [[-0.3, 0], [0, 0.3], [0.3, 0]]
  far_field: {angles: 360}
