# A plane wave runs down a thin-walled pipe of radius 1 to its open end at x = 0, which has no flange.
# Long waves come back almost whole, and short ones are beamed out. The result's `reflection` of mode
# 0 is the R of Levine and Schwinger (1948): |R| is 0.695 at ka = 1, 0.346 at 2 and 0.154 at 3. At low
# frequencies its phase is that of a pipe 0.61 radii longer with p = 0 at its end.
#
#   leeward-post plot out/open-pipe harmonic --omega 3
title: The open end of an unflanged pipe

axisymmetric: true  # y is the radius

grid:
  type: box
  x: [-4, 3]
  y: [0, 4]
  bodies:
    - {type: plate, from: [-4, 1], to: [0, 1]}  # it meets the left side, and so goes on for ever

incident:
  type: duct_mode
  mode: 0
  omega: {from: 0.25, to: 3.5, count: 14}  # mode 1 cuts on at 3.83

output:
  probes:
    points: [[0, 0], [2.5, 0], [0, 2.5]]  # in the mouth, ahead of it and beside it
