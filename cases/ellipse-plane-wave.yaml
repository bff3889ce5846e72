# The far field of a plane wave scattered by a tilted ellipse.
title: A plane wave scattered by an ellipse

grid:
  type: ellipse
  semi_axes: [1, 0.4]
  angle: 20
  outer_radius: 2.2
  points_per_wavelength: 14

incident: {omega: 5, angle: -30}

output:
  far_field: {}
