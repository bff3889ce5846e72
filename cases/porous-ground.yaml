# A line source stands 0.5 m above grass, and sounds a tone in each half octave from 125 Hz to 1 kHz.
# The ground's impedance follows from its flow resistivity by Miki's model. Its reflection comes late,
# and cancels the direct sound at a far lower frequency than that of hard ground would: the ground dip.
#
#   leeward run cases/porous-ground.yaml
#   leeward run cases/porous-ground.yaml -o out/hard-ground --set boundaries.bottom=wall
#   leeward-post insertion-loss out/hard-ground out/porous-ground
title: A source over porous ground

medium: {sound_speed: 343, density: 1.2}

grid:
  type: box
  x: [-1, 11]
  y: [0, 2]
  points_per_wavelength: 10  # of the shortest wave

boundaries:
  bottom: {type: impedance, flow_resistivity: 2e5}  # in Pa s/m²

sources:
  - &tone {type: monopole, center: [0, 0.5], amplitude: 1000, frequency: 125}  # in Pa m²/s
  - {<<: *tone, frequency: 180}
  - {<<: *tone, frequency: 250}
  - {<<: *tone, frequency: 355}
  - {<<: *tone, frequency: 500}
  - {<<: *tone, frequency: 710}
  - {<<: *tone, frequency: 1000}

output:
  probes:
    points: [[10, 0.5], [10, 1.5]]
