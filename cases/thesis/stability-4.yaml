# Stability case 4 of Choung (2016), section 5.1: past the analysis's limit, yet it stays bounded.
#
#   leeward design step --mach 0.8 --sigma 1.0 --step 0.1
title: "Layer stability 4: Mach 0.8, step 0.1, sigma 1.0"

grid: {type: box, x: [-40, 40], y: [-40, 40], spacing: 1}
flow: {mach: [0.8, 0]}
initial:
  - {type: pulse, center: [0, 0], half_width: 3}

absorber: {cells: 20, power: 2, sigma: 1.0}
scheme: {stencil: drp7, time: ab4, damping: 0}
time: {step: 0.1, end: 600}  # 6000 steps
