# A pulse on a mesh that is read from a Plot3D file. The form of the file, its seam and its wall
# are detected; `leeward check` prints what was inferred.
title: A pulse on a Plot3D mesh

grid:
  type: file
  path: ../grids/naca2412.xyz  # absolute, or relative to this case; netCDF serves too

boundaries:                    # optional here: these are what would be inferred
  jmin: wall
  jmax: absorbing

initial:
  - {type: pulse, center: [-0.3, 0.9], half_width: 0.25}

time: {end: 2.5}

output:
  snapshots: {every: 0.25}
