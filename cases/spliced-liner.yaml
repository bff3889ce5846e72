# A duct 20 cm high carries air at Mach 0.3. Its top is lined for 60 cm with three panels, between
# which are two rigid splices 3 cm wide. The liner resonates near 1.2 kHz. A plane wave of 1 Pa comes in
# from the left, and above 818 Hz the liner and its splices scatter some of it into higher modes. The
# result has each mode's `reflection` and `transmission`, and the `transmission_loss`.
#
#   leeward-post plot out/spliced-liner harmonic --frequency 1200
#   leeward run cases/spliced-liner.yaml -o out/upstream --set flow.mach=-0.3    against the flow
title: A spliced liner under grazing flow

medium: {sound_speed: 343, density: 1.2}

flow: {mach: 0.3}

grid:
  type: box
  x: [-0.3, 0.9]
  y: [0, 0.2]

boundaries:
  bottom: wall
  top:  # what no part covers is a rigid wall
    - &panel {type: impedance, resistance: 1.5, mass: 1.5e-4, stiffness: 8500, from: 0, to: 0.18}
    - {<<: *panel, from: 0.21, to: 0.39}
    - {<<: *panel, from: 0.42, to: 0.6}

incident:
  type: duct_mode
  mode: 0
  frequency: {from: 200, to: 2000, count: 19}
