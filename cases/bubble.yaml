# A bubble of air, 1 mm in radius, in water. The air is a spring and the water round it a mass, so the
# bubble resonates at Minnaert's frequency, c sqrt(3 rho / rho_water) / (2 pi a) = 3.28 kHz, with the
# air's c and rho. The wave is then 450 radii long, yet the bubble scatters all that falls on 20,000
# times its outline. Only radiation damps it here; a real bubble also loses heat.
#
#   leeward-post plot out/bubble cross-section
title: An air bubble in water

medium: {sound_speed: 1480, density: 1000}

grid:
  type: sphere
  radius: 0.001

boundaries:
  inner: {type: fluid, sound_speed: 343, density: 1.2}

incident:
  type: plane_wave
  frequency: {from: 3075, to: 3475, count: 41}

output:
  probes:
    points: [[0, 0]]  # within the bubble
  far_field: {angles: {from: 0, to: 180, count: 37}}
