# Stability case 1 of Choung (2016), section 5.1: past the analysis's limit, yet it stays bounded.
#
#   leeward design step --mach 0.3 --sigma 2.0 --step 0.09
title: "Layer stability 1: Mach 0.3, step 0.09, sigma 2.0"

grid: {type: box, x: [-40, 40], y: [-40, 40], spacing: 1}
flow: {mach: [0.3, 0]}
initial:
  - {type: pulse, center: [0, 0], half_width: 3}

absorber: {cells: 20, power: 2, sigma: 2.0}
scheme: {stencil: drp7, time: ab4, damping: 0}
time: {step: 0.09, end: 540}  # 6000 steps
