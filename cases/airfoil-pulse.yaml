# A pulse is scattered by a NACA 2412 section, on an O-grid that Leeward generates.
title: A pulse scattered by an airfoil

grid:
  type: airfoil
  naca: "2412"                # or `file: section.dat`, in Selig or Lednicer order
  angle: 5                    # of attack, about the middle of the chord
  trailing_edge_radius: 0.01  # sets the smallest cell, and so the time step
  outer_radius: 1.8
  spacing: 0.05               # the widest cell

initial:
  - {type: pulse, center: [0.2, 0.9], half_width: 0.17}

time: {end: 3}

output:
  snapshots: {every: 0.25}
  probes:
    every: 0.02
    points: [[0.2, -0.9], [1.2, 0]]  # in the shadow, and behind the trailing edge
