# Describes ellipse-clustered.xyz, a stand-in for a boundary-layer mesh.
grid: {type: ellipse, semi_axes: [0.8, 0.4], outer_radius: 20, points: [41, 64], stretch: 1000}
initial: [{type: random}]
