grid: {type: box, x: [-5, 5], y: [-5, 5], spacing: 1}
flow: {mach: [0.4, 0.3]}
equations: ape
absorber: {cells: 6, outer: characteristic}
scheme: {stencil: central4, precision: single}
initial: [{center: [1, 0], half_width: 8}]
time: {end: 4}
output: {paraview: false, ncview: false, probes: {points: [[2, 1]]}}
