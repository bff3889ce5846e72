# An endless row of rigid cylinders, one unit apart, in a plane wave that comes in at 25 degrees. The
# box holds one period, and the field's phase steps from its bottom to its top as the wave's does. A
# second pair of beams appears above omega = 2 pi / (1 + sin 25°) = 4.42. Nothing absorbs, so the
# result's reflected_power and transmitted_power add up to 1.
#
#   leeward-post plot out/grating harmonic --omega 7
title: A grating of cylinders

grid:
  type: box
  x: [-2, 2]
  y: [-0.5, 0.5]
  bodies:
    - {type: cylinder, radius: 0.3}

boundaries:
  bottom: periodic
  top: periodic

incident:
  type: plane_wave
  omega: {from: 1, to: 8, count: 29}
  angle: 25
