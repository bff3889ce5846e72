# How a rigid cylinder scatters from ka = 1 to 20, from one run.
#
#   leeward-post plot out/cylinder-spectrum     cross-section against ka, directivity, fields
#   leeward-post verify out/cylinder-spectrum   the error against the exact series
title: A rigid cylinder from ka = 1 to 20

grid:
  type: cylinder
  radius: 1                  # so that omega = ka
  outer_radius: 2
  half: true
  points_per_wavelength: 16  # of the shortest wave

incident:
  type: plane_wave
  omega: {from: 1, to: 20, count: 20}

output:
  far_field: {angles: {from: 0, to: 180, count: 361}}
