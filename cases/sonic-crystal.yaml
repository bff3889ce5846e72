# A 5 x 5 square array of rigid cylinders. Near omega = pi, where half a wavelength fits between its
# rows, their echoes add up and little sound gets through: a band gap.
#
#   leeward-post plot out/sonic-crystal spectrum    the level behind the array; 0 dB is the incident wave
title: A 5 x 5 sonic crystal

grid:
  type: overset
  x: [-3.5, 4]
  y: [-3.5, 3.5]
  bodies:
    - {radius: 0.3, center: [-2, -2]}
    - {radius: 0.3, center: [-2, -1]}
    - {radius: 0.3, center: [-2, 0]}
    - {radius: 0.3, center: [-2, 1]}
    - {radius: 0.3, center: [-2, 2]}
    - {radius: 0.3, center: [-1, -2]}
    - {radius: 0.3, center: [-1, -1]}
    - {radius: 0.3, center: [-1, 0]}
    - {radius: 0.3, center: [-1, 1]}
    - {radius: 0.3, center: [-1, 2]}
    - {radius: 0.3, center: [0, -2]}
    - {radius: 0.3, center: [0, -1]}
    - {radius: 0.3, center: [0, 0]}
    - {radius: 0.3, center: [0, 1]}
    - {radius: 0.3, center: [0, 2]}
    - {radius: 0.3, center: [1, -2]}
    - {radius: 0.3, center: [1, -1]}
    - {radius: 0.3, center: [1, 0]}
    - {radius: 0.3, center: [1, 1]}
    - {radius: 0.3, center: [1, 2]}
    - {radius: 0.3, center: [2, -2]}
    - {radius: 0.3, center: [2, -1]}
    - {radius: 0.3, center: [2, 0]}
    - {radius: 0.3, center: [2, 1]}
    - {radius: 0.3, center: [2, 2]}

scheme:
  stencil: central6  # a narrow stencil needs fewer cells between the bodies

incident:
  type: plane_wave
  omega: {from: 1, to: 5, count: 17}

output:
  snapshots: {fields: [p]}
  probes:
    points: [[3, 0], [3, 0.5]]
