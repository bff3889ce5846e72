# A pressure pulse scatters from a rigid cylinder: the standard benchmark, with an exact solution.
# Units are those in which the speed of sound and the density are 1.
#
#   leeward check case.yaml     what it will cost
#   leeward run case.yaml       results go to out/case/
#   leeward reference           every key
title: A pulse scattered by a rigid cylinder

grid:
  type: cylinder
  radius: 0.5
  outer_radius: 5.5   # the absorbing layer is added beyond this
  points: [101, 360]  # across, around

initial:
  - type: pulse       # p = exp(-ln 2 r^2 / half_width^2)
    center: [4, 0]
    half_width: 0.2

time:
  end: 12             # the step is chosen for you

output:
  snapshots:
    every: 0.5
  probes:
    every: 0.05
    points:           # on r = 5, at 90, 135 and 180 degrees
      - [0, 5]
      - [-3.5355339059327378, 3.5355339059327378]
      - [-5, 0]
