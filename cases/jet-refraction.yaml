# A tone from inside a jet. Downstream the shear bends its sound away from the axis and leaves a
# cone of silence; upstream it holds the sound in the jet. See it with `leeward-post plot`.
title: Refraction by a Mach 0.6 jet

grid:
  type: box
  x: [-6, 12]
  y: [0, 8]
  points_per_wavelength: 8  # of the shortest wave, which runs upstream

boundaries:
  bottom: symmetry

flow:
  type: jet                 # U = mach exp(-ln 2 y^2 / half_width^2)
  mach: [0.6, 0]
  half_width: 0.8

sources:                    # high enough in pitch not to excite the jet's instability waves
  - {type: monopole, center: [0, 0], half_width: 0.12, frequency: 1}

time:
  end: 40

output:
  probes:
    rings:
      - {center: [0, 0], radius: 5.5, from: 0, to: 180, count: 37}
